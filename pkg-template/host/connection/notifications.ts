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

/** Subscribes for one 2018 plugin, as far as its grants allow, and follows the focus. */
export class Notifications {
  readonly #connection: Connection
  readonly #subscriptions: Subscription[] = []
  /** The routes that its grants allow. */
  readonly #routes: NotificationRoute[]
  #hasFocus = false

  constructor(connection: Connection) {
    const { seat, transport } = connection
    const { events } = seat.runtime
    this.#connection = connection
    this.#routes = (transport.options.notifications ?? defaultNotifications).filter(({ plugin, event, to }) =>
      this.#listen(plugin, event, (...payload) => {
        if (to === 'all' || this.#hasFocus) this.#send(plugin, event, payload)
      }),
    )
    this.#listen('app', 'broadcast', (key, type, values) => this.#send(key, type, values))
    let isLive = false
    const follow = (name: unknown) => {
      if (this.#hasFocus === (name === seat.name)) return
      this.#hasFocus = !this.#hasFocus
      if (!this.#hasFocus) this.#send('app', 'unfocus', [])
      else if (isLive) this.announceFocus()
    }
    this.#subscriptions.push(events.listen(seat, 'app', 'focusChanged', events.kinds.Trusted, follow))
    isLive = true
  }

  /** If the plugin has the focus, tells it so and sends what follows that. */
  announceFocus(): void {
    const { seat, isReady } = this.#connection
    if (!this.#hasFocus || !isReady) return
    this.#send('app', 'focus', [])
    for (const { plugin, event, afterFocus } of this.#routes) {
      if (!afterFocus) continue
      // A host without that service, or a plugin without the grant, just has no such event.
      new Call(seat.runtime, seat, plugin, afterFocus, [])
        .send()
        .then((result) => this.#hasFocus && this.#send(plugin, event, [result ?? null]), Boolean)
    }
  }

  stop(): void {
    for (const subscription of this.#subscriptions) subscription.owner.runtime.events.end(subscription)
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

  #send(source: string, event: string, payload: unknown[]): void {
    if (this.#connection.isReady) this.#connection.notify(source, event, payload)
  }
}
