import { contextOf, expand } from './names.js'
import { hasCallback, spelt, type Listener } from './registration.js'
import type { EventEntry, EventMap, EventOptionsOut } from './types.js'

/** An event that has listeners. */
interface Topic {
  /** Its listeners, oldest first. */
  readonly members: Set<Listener>
  guards: number
  /** The same as an array, kept until they change. It is never edited, so a trigger can hold on to it. */
  cached: readonly Listener[] | undefined
}

/** The listeners of one bus or proxy: who hears an event, and in what order. */
export class Listeners {
  readonly #topics: Record<string, Topic | undefined> = Object.create(null)
  #topicCount = 0
  #listenerCount = 0
  #catchAll: Topic | undefined

  /** How many events have a listener. */
  get eventCount(): number {
    return this.#topicCount
  }

  /** How many listeners there are. */
  get callbackCount(): number {
    return this.#listenerCount
  }

  /** The listeners of one event, in order. */
  of(name: string): readonly Listener[] | undefined {
    return this.#list(this.#topics[name])
  }

  /** The listeners of `all`, without a look-up by name: every trigger asks. */
  ofAll(): readonly Listener[] | undefined {
    return this.#list(this.#catchAll)
  }

  /** Whether one event has a guarded listener. */
  isGuarded(name: string): boolean {
    return (this.#topics[name]?.guards ?? 0) > 0
  }

  /** The options of one or more events, over all their listeners. */
  optionsOf(name: string | EventMap): EventOptionsOut {
    const options = expand(name).flatMap(([one]) => this.of(one)?.map((listener) => listener.options) ?? [])
    const type = ([2, 1] as const).find((wanted) => options.some(({ type }) => type === wanted)) ?? 0
    return spelt({ guard: options.some(({ guard }) => guard), type })
  }

  /** Adds a listener, and returns the function that removes exactly that one. */
  add({ name, callback, context, receiver, options, onRemove }: Listener): () => void {
    // A copy, so that every listener has one shape, which keeps a trigger fast.
    const listener = { name, callback, context, receiver, options, onRemove }
    const known = this.#topics[name]
    const topic = known ?? { members: new Set(), guards: 0, cached: undefined }
    topic.members.add(listener)
    if (!known) {
      this.#topicCount++
      this.#topics[name] = topic
      if (name === 'all') this.#catchAll = topic
    }
    this.#listenerCount++
    if (options.guard) topic.guards++
    topic.cached = undefined
    return () => this.#drop(listener)
  }

  /** Removes the listeners that the arguments of `off` match. An absent argument matches all. */
  remove(name?: string | EventMap | null, callback?: unknown, given?: unknown): void {
    const context = contextOf(name, callback, given)
    const wanted = name ? expand(name, callback) : [...this.names()].map((one) => [one, callback] as const)
    for (const [one, callback] of wanted) {
      for (const listener of this.of(one) ?? []) {
        if (callback && !hasCallback(listener, callback)) continue
        if (!context || context === listener.context) this.#drop(listener)
      }
    }
  }

  /** The events that have a listener. */
  *names(regex?: RegExp): Generator<string, void> {
    if (regex !== undefined && !(regex instanceof RegExp)) throw new TypeError(`'regex' is not a RegExp`)
    // Unlike `test`, `search` keeps no position between names when the expression is global.
    for (const name in this.#topics) if (!regex || name.search(regex) >= 0) yield name
  }

  /** Every listener, event by event. */
  *entries(regex?: RegExp): Generator<EventEntry, void> {
    for (const name of this.names(regex)) {
      for (const { callback, context, options } of this.of(name) ?? []) {
        yield [name, callback, context, { ...options }]
      }
    }
  }

  #list(topic: Topic | undefined): readonly Listener[] | undefined {
    return topic && (topic.cached ??= [...topic.members])
  }

  /** Its calls come before the counts change, so that an overflowing stack cannot stop it halfway. */
  #drop(listener: Listener): void {
    const { name } = listener
    const topic = this.#topics[name]
    if (!topic?.members.has(listener)) return
    const isLast = topic.members.size === 1
    listener.onRemove?.()
    topic.members.delete(listener)
    this.#listenerCount--
    if (listener.options.guard) topic.guards--
    topic.cached = undefined
    if (!isLast) return
    this.#topicCount--
    delete this.#topics[name]
    if (name === 'all') this.#catchAll = undefined
  }
}
