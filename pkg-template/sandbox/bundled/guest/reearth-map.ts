// The parts of the `reearth` global that depend on a map, and so can only come from the host.

/** Of API 2, then of API 1. */
const MAP_APIS = `camera layers viewer timeline sketch spatialId
  visualizer scene clock viewport interactionMode`.split(/\s+/)

/** What `await` and `JSON.stringify` look for on any object. */
const PROBES = new Set(['then', 'toJSON'])

/** Without a map its events never happen, so listening for them does no harm. */
const SILENT_EVENTS = { on() {}, once() {}, off() {} }

/** Throws the error for a map API that is missing. */
export function missing(name: string): never {
  throw new Error(`${name} is a map API that this host does not supply.`)
}

/** The map API `name`: the members of the first of `sources` that has each, and an error for any other. */
export function mapApi(name: string, ...sources: object[]): object {
  const all = [...sources, SILENT_EVENTS]
  return new Proxy(all[0] === SILENT_EVENTS ? {} : all[0], {
    get(_target, key) {
      const source = all.find((each) => key in each)
      if (source) return Reflect.get(source, key)
      return typeof key === 'symbol' || PROBES.has(key) ? undefined : missing(`${name}.${key}`)
    },
  })
}

/** The host's members of `reearth`, and every map API. `standIns` has the members that work without a map. */
export function withMapApis(
  supplied: object,
  standIns: Partial<Record<string, object>>,
): PropertyDescriptorMap {
  const members = Object.getOwnPropertyDescriptors(supplied) as PropertyDescriptorMap
  for (const name of MAP_APIS) {
    if (members[name]?.get) continue
    const sources = [members[name]?.value, standIns[name]].filter(Boolean)
    members[name] = { value: mapApi(`reearth.${name}`, ...sources), enumerable: true }
  }
  return members
}
