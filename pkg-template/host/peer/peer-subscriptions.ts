import type { Subscription } from '../records/subscription.js'
import type { Outbound } from './outbound.js'
import type { Peer } from './peer.js'

/** What this part needs of its connection. */
interface Connection extends Peer {
  readonly outbound: Outbound
}

/** What the other end of one connection listens to. */
export class PeerSubscriptions {
  readonly #connection: Connection
  /** Those that end after one event. */
  readonly #once = new WeakSet<Subscription>()
  /** Those that the peer has made through the host's wrappers, and so as its plugin would in the page. */
  readonly #wrapped = new WeakSet<Subscription>()

  constructor(connection: Connection) {
    this.#connection = connection
  }

  /** The client fans an event out to its own listeners, so one subscription serves its `on` and its `once`. */
  add(source: string, event: string, isOnce: boolean): void {
    const { record, outbound } = this.#connection
    const { events } = record.runtime
    if (this.#isWrapped) {
      const forward = (...payload: unknown[]) => outbound.notify(source, event, payload)
      record.plugin[isOnce ? 'once' : 'on'](source, event, forward)
      const made = events.find(record, source, event, events.kinds.Single)
      if (made) this.#wrapped.add(made)
      return
    }
    const existing = this.#find(source, event)
    let subscription = existing
    let wasReplayed = false
    subscription = events.listen(record, source, event, events.kinds.Remote, (...payload) => {
      wasReplayed = true
      if (subscription && this.#once.has(subscription)) events.end(subscription)
      outbound.notify(source, event, payload)
    })
    if (!isOnce) this.#once.delete(subscription)
    else if (!existing && wasReplayed) events.end(subscription)
    else if (!existing) this.#once.add(subscription)
  }

  remove(source: string, event: string): void {
    if (this.#isWrapped) this.#connection.record.plugin.off(source, event)
    this.#connection.record.runtime.events.end(this.#find(source, event))
  }

  clear(): void {
    const { subscriptions, runtime } = this.#connection.record
    for (const subscription of subscriptions) {
      const isPeers = subscription.how === runtime.events.kinds.Remote || this.#wrapped.has(subscription)
      if (isPeers) runtime.events.end(subscription)
    }
  }

  get #isWrapped(): boolean {
    const { record } = this.#connection
    return record.isWrapped('on') || record.isWrapped('once') || record.isWrapped('off')
  }

  #find(source: string, event: string): Subscription | undefined {
    const { record } = this.#connection
    const { events } = record.runtime
    return events.find(record, source, event, events.kinds.Remote)
  }
}
