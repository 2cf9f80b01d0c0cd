import { isFields } from '../../plugin-api/values.js'
import { storeRules } from '../../wasm/store.js'

/** What the access rule needs to know of the host. */
export interface Facts {
  /** The plugin that a widget belongs to. */
  ownerOf(widgetId: string): string | undefined
  /** Whether `plugin` holds a grant. */
  isGranted(plugin: string, section: string, kind: 'read' | 'write'): boolean
}

/** Puts paths to the access rule of src/store, and applies its answers to values. */
export class Access {
  constructor(private readonly facts: Facts) {}

  /** Whether `plugin` sees anything at `path`. */
  mayRead(plugin: string, path: readonly string[]): boolean {
    return (
      storeRules().sightAt(...this.#placesIn(path[0], plugin, 'read')(path)) !== storeRules().Sight.Nothing
    )
  }

  /** Whether `plugin` may write at `path`. */
  mayWrite(plugin: string, path: readonly string[]): boolean {
    return storeRules().mayWriteAt(...this.#placesIn(path[0], plugin, 'write')(path))
  }

  /** What `plugin` sees of `value`, which lies at `path`. */
  view(plugin: string, path: readonly string[], value: unknown): unknown {
    return this.#visible(plugin, path, value)
  }

  /** The plugin that an entry of a section belongs to, if any. */
  ownerOf(section: string, id: string): string | undefined {
    if (section === 'widgets') return this.facts.ownerOf(id)
    if (section !== 'queries' || !id.startsWith('plugin-')) return undefined
    return id.split('-').slice(1, -3).join('-')
  }

  #visible(
    plugin: string,
    path: readonly string[],
    value: unknown,
    placeOf = this.#placesIn(path[0], plugin, 'read'),
  ): unknown {
    const { Sight, sightAt } = storeRules()
    const sight = sightAt(...placeOf(path))
    if (sight === Sight.Whole) return value
    if (sight === Sight.Nothing || !isFields(value)) return undefined
    const sameSection = path.length > 0 ? placeOf : undefined
    const parts = Object.keys(value).map((key) => [
      key,
      this.#visible(plugin, [...path, key], value[key], sameSection),
    ])
    return Object.freeze(Object.fromEntries(parts.filter((part) => part[1] !== undefined)))
  }

  /** Describes the paths of one section to the rule. The grant is looked up once for them all. */
  #placesIn(name: string | undefined, plugin: string, kind: 'read' | 'write') {
    const section = storeRules().sectionNamed(name ?? '')
    const isGranted = name !== undefined && this.facts.isGranted(plugin, name, kind)
    return (path: readonly string[]) => {
      const isOwn = path.length > 1 && this.ownerOf(path[0], path[1]) === plugin
      return [path.length, section, isOwn, path[2] === 'public', isGranted] as const
    }
  }
}
