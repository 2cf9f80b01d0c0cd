import { errorCode } from '../../common/errors.js'
import type { Listener, Subscription } from '../records/subscription.js'
import { Call } from '../runtime/call.js'
import type { NotificationRoute } from '../types/connector.js'
import type { Outbound } from './outbound.js'
import type { Peer } from './peer.js'

/** What this part needs of its connection. */
interface Connection extends Peer {
  readonly outbound: Outbound
}

/** The events that the 2018 API promises, besides `focus` and `unfocus`. */
export const defaultNotifications: readonly NotificationRoute[] = [
  { plugin: 'compiler', event: 'compilationFinished', to: 'focused' },
  { plugin: 'compiler', event: 'compilationData', to: 'focused', afterFocus: 'getCompilationResult' },
  { plugin: 'txlistener', event: 'newTransaction', to: 'all' },
]

/** Subscribes for a 2018 plugin, as far as its grants allow. Its session says what gets through. */
export class Notifications {
  readonly #connection: Connection
  readonly #subscriptions: Subscription[] = []
  /** The routes that its grants allow, once it has started. */
  #routes: NotificationRoute[] | undefined

  constructor(connection: Connection) {
    this.#connection = connection
  }

  /** Does nothing if it has started. */
  start(): void {
    if (this.#routes) return
    const connection = this.#connection
    const { record, transport } = connection
    const { events } = record.runtime
    this.#routes = (transport.options.notifications ?? defaultNotifications).filter(({ plugin, event, to }) =>
      this.#listen(plugin, event, (...payload) => this.#send(plugin, event, payload, to !== 'all')),
    )
    this.#listen('app', 'broadcast', (key, type, values) => this.#send(key, type, values))
    const follow = (name: unknown) => connection.tell((session) => session.focus(name === record.name))
    this.#subscriptions.push(events.listen(record, 'app', 'focusChanged', events.kinds.Trusted, follow))
  }

  stop(): void {
    this.#routes = undefined
    for (const ended of this.#subscriptions.splice(0)) this.#connection.record.runtime.events.end(ended)
  }

  /** Tells the plugin that it has the focus, and sends what follows that. */
  focused(): void {
    const { record } = this.#connection
    this.#send('app', 'focus', [])
    for (const { plugin, event, afterFocus } of this.#routes ?? []) {
      if (!afterFocus) continue
      // A host without that service, or a plugin without the grant, just has no such event.
      new Call(record.runtime, record, plugin, afterFocus, []).send().then(
        (result) => this.#send(plugin, event, [result ?? null], true),
        () => {},
      )
    }
  }

  unfocused(): void {
    this.#send('app', 'unfocus', [])
  }

  /** Subscribes without a replay, and says whether the plugin's grants allow it. */
  #listen(source: string, event: string, listener: Listener): boolean {
    const { record } = this.#connection
    const { events } = record.runtime
    let isLive = false
    try {
      const hear: Listener = (...payload) => isLive && listener(...payload)
      this.#subscriptions.push(events.listen(record, source, event, events.kinds.Many, hear))
    } catch (error) {
      if (errorCode(error) === 'DENIED') return false
      throw error
    }
    return (isLive = true)
  }

  #send(source: string, event: string, payload: unknown[], needsFocus = false): void {
    const { session, outbound } = this.#connection
    if (session?.forwards(needsFocus)) outbound.notify(source, event, payload)
  }
}
