import type { Connection } from './connection.js'

/** Emits the events of a connection's other end, and bounds what is kept of them for later listeners. */
export class PeerEvents {
  readonly #connection: Connection
  /** The size of each payload that is kept, by event. */
  readonly #kept = new Map<string, number>()

  constructor(connection: Connection) {
    this.#connection = connection
  }

  emit(event: string, payload: unknown[], size: number): void {
    const { seat } = this.#connection
    if (seat.isWrapped('emit')) seat.plugin.emit(event, ...payload)
    else seat.runtime.events.emit(seat, event, payload)
    const topic = seat.topics.get(event)
    if (topic?.memory && !this.#keep(event, size)) topic.memory = undefined
  }

  #keep(event: string, size: number): boolean {
    const { link, seat } = this.#connection
    const kept = this.#kept
    // Topics come and go with their listeners.
    if (kept.size > 2 * seat.topics.size) {
      for (const [name, old] of kept)
        if (!seat.topics.has(name) && kept.delete(name)) link?.replaceReplay(old, 0)
    }
    const fits = link?.replaceReplay(kept.get(event) ?? 0, size) === true
    kept.set(event, fits ? size : 0)
    return fits
  }
}
