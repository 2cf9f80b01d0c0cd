import { core } from '../../wasm/load.js'

/** What one entry of a profile's `permissions` allows. A part that is absent sets no bound. */
export interface Grant {
  /** To call methods, hear events, start plugins, or all three. */
  right: 'call' | 'listen' | 'activate' | 'all'
  /** The one plugin that it is about. For a call or an event, the name is taken to end at the first dot. */
  plugin?: string
  /** The one method or event. */
  key?: string
  /** How the methods or events begin: `remote.` for `git.remote.*`. */
  prefix?: string
}

/**
 * Reads an entry of `permissions` as the engine does, for a host that puts it into words.
 * Returns `undefined` for one that the engine would refuse. With `/slim`, await `init` first.
 */
export function parseGrant(entry: string): Grant | undefined {
  const [right, plugin, key, prefix] = (typeof entry === 'string' && core().grantParts(entry)) || []
  if (!right) return undefined
  return { right, ...(plugin && { plugin }), ...(key && { key }), ...(prefix && { prefix }) } as Grant
}
