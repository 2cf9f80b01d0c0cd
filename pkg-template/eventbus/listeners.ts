import { checkStack } from '../host/runtime/stack.js'
import { core } from '../wasm/load.js'
import { contextOf, expand } from './names.js'
import { hasCallback, spelt, type Listener } from './registration.js'
import type { EventEntry, EventMap, EventOptionsOut } from './types.js'

/** An event that has listeners. */
interface Topic {
  /** The number that the kernel knows its name by. */
  id: number
  size: number
  guards: number
  /** The kernel's list, kept until the table changes. It is never edited, so a trigger can hold on to it. */
  cached: readonly Subscribed[] | undefined
}

interface Subscribed extends Listener {
  subscription: number
}

/**
 * The listeners of one bus or proxy. A subscription table in the kernel says who hears an event and in what
 * order; this holds the names and callbacks. The table is freed when this object is collected.
 */
export class Listeners {
  #table: InstanceType<ReturnType<typeof core>['BusTable']> | undefined
  readonly #topics: Record<string, Topic> = Object.create(null)
  readonly #subscribed = new Map<number, Subscribed>()
  readonly #spareIds: number[] = []
  #topicCount = 0
  #catchAll: Topic | undefined

  /** How many events have a listener. */
  get eventCount(): number {
    return this.#topicCount
  }

  /** How many listeners there are. */
  get callbackCount(): number {
    return this.#subscribed.size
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
    return this.#topics[name]?.guards > 0
  }

  /** The options of one or more events, over all their listeners. */
  optionsOf(name: string | EventMap): EventOptionsOut {
    const options = expand(name).flatMap(([one]) => this.of(one)?.map((listener) => listener.options) ?? [])
    const type = ([2, 1] as const).find((wanted) => options.some(({ type }) => type === wanted)) ?? 0
    return spelt({ guard: options.some(({ guard }) => guard), type })
  }

  /** Adds a listener, and returns the function that removes exactly that one. */
  add({ name, callback, context, receiver, options, onRemoved }: Listener): () => void {
    checkStack()
    this.#table ??= new (core().BusTable)()
    const topic = this.#topics[name] ?? this.#open(name)
    const subscription = this.#table.subscribe(topic.id)
    const listener = { name, callback, context, receiver, options, onRemoved, subscription }
    this.#subscribed.set(subscription, listener)
    topic.size++
    if (options.guard) topic.guards++
    topic.cached = undefined
    return () => this.#drop(listener)
  }

  /** Removes the listeners that the arguments of `off` match. An absent argument matches all. */
  remove(name?: string | EventMap | null, callback?: unknown, given?: unknown): void {
    checkStack()
    const context = contextOf(name, callback, given)
    const wanted = name ? expand(name, callback) : [...this.names()].map((one) => [one, callback] as const)
    for (const [one, callback] of wanted) {
      for (const listener of this.#list(this.#topics[one]) ?? []) {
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

  #list(topic: Topic | undefined): readonly Subscribed[] | undefined {
    return topic && (topic.cached ??= this.#fetch(topic))
  }

  #fetch(topic: Topic): Subscribed[] {
    checkStack()
    const listeners: Subscribed[] = []
    for (let index = 0; index < topic.size; index++) {
      listeners.push(this.#subscribed.get(this.#table!.subscriber(topic.id, index))!)
    }
    return listeners
  }

  #open(name: string): Topic {
    const topic = { id: this.#spareIds.pop() ?? this.#topicCount, size: 0, guards: 0, cached: undefined }
    this.#topicCount++
    if (name === 'all') this.#catchAll = topic
    return (this.#topics[name] = topic)
  }

  #close(name: string): void {
    this.#spareIds.push(this.#topics[name].id)
    this.#topicCount--
    if (name === 'all') this.#catchAll = undefined
    delete this.#topics[name]
  }

  #drop(listener: Subscribed): void {
    if (this.#subscribed.get(listener.subscription) !== listener) return
    const topic = this.#topics[listener.name]
    this.#table!.unsubscribe(listener.subscription)
    this.#subscribed.delete(listener.subscription)
    topic.cached = undefined
    if (listener.options.guard) topic.guards--
    if (--topic.size === 0) this.#close(listener.name)
    listener.onRemoved?.()
  }
}
