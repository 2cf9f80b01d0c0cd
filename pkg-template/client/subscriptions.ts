import type { Envelope, Send } from '../wire/envelope.js'

/** Hears an event. Its arguments are whatever the emitter sent. */
// oxlint-disable-next-line no-explicit-any -- the listener states the types that it expects
export type Listener = (...payload: any[]) => unknown

interface Topic {
  name: string
  key: string
  listeners: Set<Listener>
  /** The host replays an event once per subscription, so later listeners get it from here. */
  last?: unknown[]
}

const topicId = (...parts: unknown[]) => JSON.stringify(parts)

/** The plugin's listeners. However many hear an event, the host sees one subscription. */
export class Subscriptions {
  readonly #topics = new Map<string, Topic>()
  readonly #send: Send

  constructor(send: Send) {
    this.#send = send
  }

  /** Adds a listener and gives the function that removes it. */
  add(name: string, key: string, callback: Listener): () => void {
    const id = topicId(name, key)
    const topic: Topic = this.#topics.get(id) ?? { name, key, listeners: new Set() }
    const { listeners, last } = topic
    const listener: Listener = (payload: unknown[]) => {
      try {
        if (listeners.has(listener)) callback(...payload)
      } catch (error) {
        console.error(error)
      }
    }
    this.#topics.set(id, topic)
    if (listeners.add(listener).size === 1) this.#send({ action: 'on', name, key })
    if (last) queueMicrotask(() => topic.last === last && listener(last))
    return () => {
      if (listeners.delete(listener) && !listeners.size) this.remove(name, key)
    }
  }

  /** Removes every listener of an event. */
  remove(name: string, key: string): void {
    const id = topicId(name, key)
    this.#topics.get(id)?.listeners.clear()
    if (this.#topics.delete(id)) this.#send({ action: 'off', name, key })
  }

  /** Tells a new host what is listened to. */
  renew(): void {
    this.#topics.forEach(({ name, key }) => this.#send({ action: 'on', name, key }))
  }

  /** Delivers an event. */
  hear({ name, key, payload }: Envelope): void {
    const topic = this.#topics.get(topicId(name, key))
    if (!topic || !Array.isArray(payload)) return
    topic.last = payload
    // oxlint-disable-next-line no-useless-spread -- a listener that is added meanwhile gets the replay instead
    for (const listener of [...topic.listeners]) listener(payload)
  }
}
