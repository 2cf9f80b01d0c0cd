import type { Subscription } from '../runtime/events.js'
import type { Connection } from './connection.js'

/** What the other end of one connection listens to. */
export class PeerSubscriptions {
  readonly #connection: Connection
  /** Those that end after one event. */
  readonly #once = new WeakSet<Subscription>()

  constructor(connection: Connection) {
    this.#connection = connection
  }

  /** The client fans an event out to its own listeners, so one subscription serves its `on` and its `once`. */
  add(source: string, event: string, isOnce: boolean): void {
    const { seat, outbound } = this.#connection
    const { events } = seat.runtime
    const existing = this.#find(source, event)
    let subscription = existing
    let wasReplayed = false
    subscription = events.listen(seat, source, event, events.kinds.Remote, (...payload) => {
      wasReplayed = true
      if (subscription && this.#once.has(subscription)) events.end(subscription)
      outbound.notify(source, event, payload)
    })
    if (!isOnce) this.#once.delete(subscription)
    else if (!existing && wasReplayed) events.end(subscription)
    else if (!existing) this.#once.add(subscription)
  }

  remove(source: string, event: string): void {
    this.#connection.seat.runtime.events.end(this.#find(source, event))
  }

  clear(): void {
    const { subscriptions, runtime } = this.#connection.seat
    for (const subscription of subscriptions) {
      if (subscription.how === runtime.events.kinds.Remote) runtime.events.end(subscription)
    }
  }

  #find(source: string, event: string): Subscription | undefined {
    const { seat } = this.#connection
    const { events } = seat.runtime
    return events.find(seat, source, event, events.kinds.Remote)
  }
}
