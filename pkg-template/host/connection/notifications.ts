import { errorCode } from '../errors.js'
import { Call } from '../runtime/call.js'
import type { Listener, Subscription } from '../runtime/events.js'
import type { Connection } from './connection.js'

/** An event that reaches a 2018 plugin, which cannot subscribe. */
export interface NotificationRoute {
  plugin: string
  event: string
  /** Whether every such plugin gets it, or only the one that has the focus. */
  to: 'all' | 'focused'
  /** A method of `plugin` whose result is sent as this event each time that the plugin gets the focus. */
  afterFocus?: string
}

/** The events that the 2018 API promises, besides `focus` and `unfocus`. */
export const defaultNotifications: readonly NotificationRoute[] = [
  { plugin: 'compiler', event: 'compilationFinished', to: 'focused' },
  { plugin: 'compiler', event: 'compilationData', to: 'focused', afterFocus: 'getCompilationResult' },
  { plugin: 'txlistener', event: 'newTransaction', to: 'all' },
]

/** Subscribes for a 2018 plugin, as far as its grants allow. Its link says what gets through. */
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
    const { seat, transport } = connection
    const { events } = seat.runtime
    this.#routes = (transport.options.notifications ?? defaultNotifications).filter(({ plugin, event, to }) =>
      this.#listen(plugin, event, (...payload) => this.#send(plugin, event, payload, to !== 'all')),
    )
    this.#listen('app', 'broadcast', (key, type, values) => this.#send(key, type, values))
    const follow = (name: unknown) => connection.tell((link) => link.focus(name === seat.name))
    this.#subscriptions.push(events.listen(seat, 'app', 'focusChanged', events.kinds.Trusted, follow))
  }

  stop(): void {
    this.#routes = undefined
    for (const ended of this.#subscriptions.splice(0)) ended.owner.runtime.events.end(ended)
  }

  /** Tells the plugin that it has the focus, and sends what follows that. */
  focused(): void {
    const { seat } = this.#connection
    this.#send('app', 'focus', [])
    for (const { plugin, event, afterFocus } of this.#routes ?? []) {
      if (!afterFocus) continue
      // A host without that service, or a plugin without the grant, just has no such event.
      new Call(seat.runtime, seat, plugin, afterFocus, [])
        .send()
        .then((result) => this.#send(plugin, event, [result ?? null], true), Boolean)
    }
  }

  unfocused(): void {
    this.#send('app', 'unfocus', [])
  }

  /** Subscribes without a replay, and says whether the plugin's grants allow it. */
  #listen(source: string, event: string, listener: Listener): boolean {
    const { seat } = this.#connection
    const { events } = seat.runtime
    let isLive = false
    try {
      const hear: Listener = (...payload) => isLive && listener(...payload)
      this.#subscriptions.push(events.listen(seat, source, event, events.kinds.Many, hear))
    } catch (error) {
      if (errorCode(error) === 'DENIED') return false
      throw error
    }
    return (isLive = true)
  }

  #send(source: string, event: string, payload: unknown[], needsFocus = false): void {
    const { link, outbound } = this.#connection
    if (link?.forwards(needsFocus)) outbound.notify(source, event, payload)
  }
}
