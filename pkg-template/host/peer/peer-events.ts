import type { Peer } from './peer.js'

/** Emits the events of a connection's other end, and bounds what is kept of them for later listeners. */
export class PeerEvents {
  readonly #connection: Peer
  /** The size of each payload that is kept, by event. */
  readonly #kept = new Map<string, number>()

  constructor(connection: Peer) {
    this.#connection = connection
  }

  emit(event: string, payload: unknown[], size: number): void {
    const { record } = this.#connection
    if (record.isWrapped('emit')) record.plugin.emit(event, ...payload)
    else record.runtime.events.emit(record, event, payload)
    const topic = record.topics.get(event)
    if (topic?.memory && !this.#keep(event, size)) topic.memory = undefined
  }

  #keep(event: string, size: number): boolean {
    const { session, record } = this.#connection
    const kept = this.#kept
    // Topics come and go with their listeners.
    if (kept.size > 2 * record.topics.size) {
      for (const [name, old] of kept)
        if (!record.topics.has(name) && kept.delete(name)) session?.replaceReplay(old, 0)
    }
    const fits = session?.replaceReplay(kept.get(event) ?? 0, size) === true
    kept.set(event, fits ? size : 0)
    return fits
  }
}
