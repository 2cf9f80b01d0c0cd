// The properties of a Re:Earth instance, as settings named `<plugin>.<group>.<field>`, or `<plugin>.<group>` for a list.
import type { SettingsStore } from '../../common/contributions.js'
import { child, isSame } from '../../plugin-api/values.js'
import { extensionOf } from './reearth.js'
import type { Extension, Instance, Property, StoredPackage } from './types.js'

/** Stores the property values that `change` makes of an instance's present ones. */
export type ChangeProperty = (plugin: string, change: (before: Property) => Property) => Promise<void>

/** What can be said of a package that was stored without its schemas. */
function schemasFromDefaults({ groups }: Extension): Record<string, unknown> {
  return Object.fromEntries(
    groups.flatMap(({ id, list, defaults }): [string, unknown][] =>
      list
        ? [[id, { type: 'array', default: [] }]]
        : Object.entries(defaults).map(([field, value]) => [`${id}.${field}`, { default: value }]),
    ),
  )
}

/** Reads and writes one instance's properties for the plugin `settings`. */
export class PropertySettings implements SettingsStore {
  /** For the instance's profile. */
  readonly contributes: Record<string, unknown>
  readonly #plugin: string
  readonly #extension: Extension
  readonly #keys: string[]
  #property: Property

  constructor(
    stored: StoredPackage,
    instance: Instance,
    private readonly changeProperty: ChangeProperty,
  ) {
    this.#plugin = instance.name
    this.#extension = extensionOf(stored, instance.extension)
    this.#property = instance.property
    const schemas =
      child(stored.manifest.propertySchemas, instance.extension) ?? schemasFromDefaults(this.#extension)
    const properties = Object.entries(schemas).map(([name, schema]) => [`${instance.name}.${name}`, schema])
    this.#keys = properties.map(([key]) => key)
    const configuration = { title: this.#extension.name, properties: Object.fromEntries(properties) }
    this.contributes = structuredClone({ configuration })
  }

  /** Frameworks wrap only plain objects in proxies, on which private fields would fail. */
  get [Symbol.toStringTag](): string {
    return 'PropertySettings'
  }

  async get(key: string): Promise<unknown> {
    return structuredClone(this.#valueIn(this.#property, key))
  }

  set(key: string, value: unknown): Promise<void> {
    const { group, field } = this.#placeOf(key)
    return this.changeProperty(this.#plugin, (before) => {
      const values = field === undefined ? value : withField(child(before, group) ?? {}, field, value)
      return withField(before, group, values) as Property
    })
  }

  /** Takes in the instance's new values, and gives the keys of those that differ. */
  follow(property: Property): string[] {
    const before = this.#property
    this.#property = property
    return this.#keys.filter((key) => !isSame(this.#valueIn(before, key), this.#valueIn(property, key)))
  }

  #valueIn(property: Property, key: string): unknown {
    const { group, field } = this.#placeOf(key)
    return field === undefined ? child(property, group) : child(child(property, group), field)
  }

  #placeOf(key: string): { group: string; field?: string } {
    const name = key.slice(this.#plugin.length + 1)
    const group = this.#extension.groups.find(({ id, list }) => !list && name.startsWith(`${id}.`))
    return group ? { group: group.id, field: name.slice(group.id.length + 1) } : { group: name }
  }
}

/** A copy with one field replaced, or left out if `value` is `undefined`. */
function withField(fields: object, name: string, value: unknown): object {
  const others = Object.entries(fields).filter(([other]) => other !== name)
  return Object.fromEntries(value === undefined ? others : [...others, [name, value]])
}
