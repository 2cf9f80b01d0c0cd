import { createClient, type PluginClient } from '../index.js'

/** Gets `null` and the result in an array of one, or the text of the error. */
export type ResponseCallback = (error: string | null, result?: [unknown]) => void

/** The callback API of Remix's 2018 plugins, on top of a `PluginClient`. */
export class RemixExtension {
  /** The client underneath, for code that moves to promises one call at a time. */
  readonly client: PluginClient
  readonly #listeners = new Map<string, () => void>()

  /** Connects to the host, unless it is given a client that is connected already. */
  constructor(client: PluginClient = createClient()) {
    this.client = client
  }

  /** Calls the method `type` of the plugin `key`. */
  call(key: string, type: string, params: unknown[] = [], callback?: ResponseCallback): void {
    this.client.call(key, type, ...params).then(
      (result) => callback?.(null, [result ?? null]),
      (error: Error) =>
        callback ? callback(error.message.replace(/^Error from IDE : /, '')) : console.error(error),
    )
  }

  /** Listens to the event `type` of the plugin `key`, in place of any earlier listener. */
  listen(key: string, type: string, callback: (values: unknown[]) => void): void {
    const id = JSON.stringify([key, type])
    const stopEarlier = this.#listeners.get(id)
    const isFocusEvent = key === 'app' && (type === 'focus' || type === 'unfocus')
    const stop = isFocusEvent
      ? this.#onFocus(type === 'focus', callback)
      : this.client.subscribe(key, type, (...values) => callback(values))
    this.#listeners.set(id, stop)
    stopEarlier?.()
  }

  /** A host tells everyone who has the focus; a 2018 plugin only hears when it gains or loses it. */
  #onFocus(wanted: boolean, callback: (values: unknown[]) => void) {
    let hadFocus = false
    return this.client.subscribe('app', 'focusChanged', (name) => {
      const hasFocus = name === this.client.name
      if (hasFocus === hadFocus) return
      hadFocus = hasFocus
      if (hasFocus === wanted) callback([])
    })
  }
}
