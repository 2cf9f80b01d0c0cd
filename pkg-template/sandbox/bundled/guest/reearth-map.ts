// The parts of the `reearth` global that depend on a map, and so can only come from the host.

/** Of API 2, then of API 1. */
const MAP_APIS = `camera layers viewer timeline sketch spatialId
  visualizer scene clock viewport interactionMode`.split(/\s+/)

/** What `await` and `JSON.stringify` look for on any object. */
const PROBES = new Set(['then', 'toJSON'])

/** Throws the error for a map API that is missing. */
export function missing(name: string): never {
  throw new Error(`${name} is a map API that this host does not supply.`)
}

/** The host's members of `reearth`, with every map API made to name what is asked of it and missing. */
export function withMapApis(supplied: object): PropertyDescriptorMap {
  const members = Object.getOwnPropertyDescriptors(supplied) as PropertyDescriptorMap
  for (const name of MAP_APIS) {
    if (members[name]?.get) continue
    const value = new Proxy(members[name]?.value ?? {}, {
      get: (api, key) =>
        key in api || typeof key === 'symbol' || PROBES.has(key)
          ? api[key]
          : missing(`reearth.${name}.${key}`),
    })
    members[name] = { value, enumerable: true }
  }
  return members
}
