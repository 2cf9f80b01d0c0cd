// What `$store` and the host's `StorePlugin` say to each other.

/** A path as it travels. `null` stands for the caller's name, which only the host knows for sure. */
export type WirePath = readonly (string | null)[]

/** How a write treats the value that is there. */
export type WriteMode = 'set' | 'merge' | 'remove'

/** A watched path, as JSON text, and its new value unless that is `undefined`. */
export type Update = [key: string, value?: unknown]

/**
 * The store's event that tells one plugin to fetch its updates. Any plugin may hear an event, so it
 * has no payload: values travel only in the answers to that plugin's own calls.
 */
export function changedEvent(plugin: string): string {
  return `changed:${plugin}`
}
