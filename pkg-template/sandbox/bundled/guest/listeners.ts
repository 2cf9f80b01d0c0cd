import { expect, type Callback, type Channel } from './channel.js'

/** The script's listeners, by topic. */
export class Listeners {
  /** Each listener, and whether it is for one time only. */
  readonly #topics = new Map<string, Map<Callback, boolean>>()

  /** `changed` hears when a topic gets its first listener or loses its last. */
  constructor(
    private readonly channel: Channel,
    private readonly changed?: (topic: string, wanted: boolean) => void,
  ) {}

  /** Adds a listener and returns its remover. */
  add(topic: string, callback: Callback, once = false): () => void {
    expect(callback, 'function', 'Listening')
    const listeners = this.#topics.get(topic) ?? new Map<Callback, boolean>()
    if (listeners.size === 0) this.changed?.(topic, true)
    this.#topics.set(topic, listeners.set(callback, once))
    return () => this.remove(topic, callback)
  }

  /** Removes one listener, or all of the topic's. */
  remove(topic: string, callback?: Callback): void {
    const listeners = this.#topics.get(topic)
    if (callback) listeners?.delete(callback)
    else listeners?.clear()
    if (listeners?.size !== 0) return
    this.#topics.delete(topic)
    this.changed?.(topic, false)
  }

  fire(topic: string, args: unknown[]): void {
    for (const [callback, once] of Array.from(this.#topics.get(topic) ?? [])) {
      if (once) this.remove(topic, callback)
      this.channel.guard(callback, args)
    }
  }
}
