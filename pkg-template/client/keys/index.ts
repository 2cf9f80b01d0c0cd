// `mortise-engine/client/keys`: keeps the host's shortcuts working while a plugin's frame has the focus.
import { KeyReader } from '../../dom/keys.js'
import type { PluginClient } from '../plugin-client.js'

/**
 * Passes the host those key presses that it has bound to commands which this plugin may run, and no others.
 * The page keeps a key by calling `preventDefault`. Resolves to whether the host takes keys from this plugin.
 */
export async function forwardKeys(client: PluginClient): Promise<boolean> {
  const reader = new KeyReader()
  let bound: string[] = []

  async function refresh(): Promise<boolean> {
    const keys = await client.call<string[]>('keybindings', 'getForwarded').catch(() => undefined)
    bound = keys ?? []
    return keys !== undefined
  }

  addEventListener('keydown', (event) => {
    const keys = reader.read(event, bound)
    if (keys) client.call('keybindings', 'forward', keys).catch(console.error)
  })
  client.on('keybindings', 'changed', refresh)
  return refresh()
}
