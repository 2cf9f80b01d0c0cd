import { child, isFields } from '../../plugin-api/values.js'
import { core } from '../../wasm/load.js'

// The numbers of src/bindings/store.rs.
const SECTIONS = new Map([
  ['ui', 0],
  ['data', 0],
  ['widgets', 1],
  ['queries', 2],
])
const HOST_SECTION = 3
const NOTHING = 0
const WHOLE = 2

/** What the access rule needs to know of the host. */
export interface Facts {
  /** The plugin that a widget belongs to. */
  ownerOf(widgetId: string): string | undefined
  /** Whether `plugin` holds a grant. */
  isGranted(plugin: string, section: string, kind: 'read' | 'write'): boolean
}

/** Puts paths to the kernel's access rule, and applies its answers to values. */
export class Access {
  constructor(private readonly facts: Facts) {}

  /** Whether `plugin` sees anything at `path`. */
  mayRead(plugin: string, path: readonly string[]): boolean {
    return core().storeSight(...this.#place(plugin, path, 'read')) !== NOTHING
  }

  /** Whether `plugin` may write at `path`. */
  mayWrite(plugin: string, path: readonly string[]): boolean {
    return core().storeMayWrite(...this.#place(plugin, path, 'write'))
  }

  /** What `plugin` sees of `state` at `path`. */
  view(plugin: string, path: readonly string[], state: unknown): unknown {
    return this.#visible(plugin, path, path.reduce(child, state))
  }

  /** The plugin that an entry of a section belongs to, if any. */
  ownerOf(section: string, id: string): string | undefined {
    if (section === 'widgets') return this.facts.ownerOf(id)
    if (section !== 'queries' || !id.startsWith('plugin-')) return undefined
    return id.split('-').slice(1, -3).join('-')
  }

  #visible(plugin: string, path: readonly string[], value: unknown): unknown {
    const sight = core().storeSight(...this.#place(plugin, path, 'read'))
    if (sight === WHOLE) return value
    if (sight === NOTHING || !isFields(value)) return undefined
    const parts = Object.keys(value).map((key) => [key, this.#visible(plugin, [...path, key], value[key])])
    return Object.freeze(Object.fromEntries(parts.filter((part) => part[1] !== undefined)))
  }

  #place(plugin: string, path: readonly string[], kind: 'read' | 'write') {
    const [section, id, part] = path
    return [
      path.length,
      SECTIONS.get(section) ?? HOST_SECTION,
      path.length > 1 && this.ownerOf(section, id) === plugin,
      part === 'public',
      path.length > 0 && this.facts.isGranted(plugin, section, kind),
    ] as const
  }
}
