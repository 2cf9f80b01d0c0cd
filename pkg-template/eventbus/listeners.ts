import { checkStack } from '../host/runtime/stack.js'
import type { BusTable } from '../wasm/generated/glue.js'
import { core } from '../wasm/load.js'
import { contextOf, expand } from './names.js'
import { hasCallback, spelt, type Listener } from './registration.js'
import type { EventEntry, EventMap, EventOptionsOut } from './types.js'

/** An event that has listeners. */
interface Topic {
  /** The number that the kernel knows its name by. */
  id: number
  /** Its listeners in no order, for `off` to search. */
  members: Subscribed[]
  guards: number
  /** The kernel's list, kept until the table changes. It is never edited, so a trigger can hold on to it. */
  cached: readonly Subscribed[] | undefined
}

interface Subscribed extends Listener {
  subscription: number
  /** Its index in its topic's `members`. */
  slot: number
}

/**
 * The listeners of one bus or proxy. A subscription table in the kernel says who hears an event and in what
 * order; this holds the names and callbacks. The table is freed when this object is collected.
 */
export class Listeners {
  #table: BusTable | undefined
  /** The subscriptions that have ended, and that the table has yet to hear of. */
  readonly #ended: number[] = []
  readonly #topics: Record<string, Topic> = Object.create(null)
  /** By the table's id. */
  readonly #subscribed: (Subscribed | undefined)[] = []
  readonly #spareIds: number[] = []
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
    return this.#topics[name]?.guards > 0
  }

  /** The options of one or more events, over all their listeners. */
  optionsOf(name: string | EventMap): EventOptionsOut {
    const options = expand(name).flatMap(([one]) => this.of(one)?.map((listener) => listener.options) ?? [])
    const type = ([2, 1] as const).find((wanted) => options.some(({ type }) => type === wanted)) ?? 0
    return spelt({ guard: options.some(({ guard }) => guard), type })
  }

  /** Adds a listener, and returns the function that removes exactly that one. */
  add({ name, callback, context, receiver, options, onRemove }: Listener): () => void {
    const table = this.#enter()
    const known: Topic | undefined = this.#topics[name]
    const id = known?.id ?? this.#spareIds.at(-1) ?? this.#topicCount
    const subscription = table.subscribe(id)
    const topic = known ?? { id, members: [], guards: 0, cached: undefined }
    if (!known) {
      this.#spareIds.pop()
      this.#topicCount++
      this.#topics[name] = topic
      if (name === 'all') this.#catchAll = topic
    }
    const slot = topic.members.length
    const listener = { name, callback, context, receiver, options, onRemove, subscription, slot }
    this.#subscribed[subscription] = topic.members[slot] = listener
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
      for (const listener of this.#topics[one]?.members.slice() ?? []) {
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

  #fetch({ id, members }: Topic): Subscribed[] {
    const table = this.#enter()
    const listeners: Subscribed[] = []
    for (let index = 0; index < members.length; index++) {
      listeners.push(this.#subscribed[table.subscriber(id, index)]!)
    }
    return listeners
  }

  /** The table, brought up to date. The stack check costs more than all else, so removals wait for one that is due. */
  #enter(): BusTable {
    checkStack()
    const table = (this.#table ??= new (core().BusTable)())
    for (const ended = this.#ended; ended.length > 0; ended.pop()) table.unsubscribe(ended.at(-1)!)
    return table
  }

  /** After `onRemove` it makes no call, so that an overflowing stack cannot stop it halfway. */
  #drop(listener: Subscribed): void {
    const { name, subscription, slot } = listener
    if (this.#subscribed[subscription] !== listener) return
    listener.onRemove?.()
    const topic = this.#topics[name]
    const { members } = topic
    members[slot] = members[members.length - 1]
    members[slot].slot = slot
    members.length--
    this.#subscribed[subscription] = undefined
    this.#ended[this.#ended.length] = subscription
    this.#listenerCount--
    if (listener.options.guard) topic.guards--
    topic.cached = undefined
    if (members.length > 0) return
    this.#spareIds[this.#spareIds.length] = topic.id
    this.#topicCount--
    delete this.#topics[name]
    if (name === 'all') this.#catchAll = undefined
  }
}
