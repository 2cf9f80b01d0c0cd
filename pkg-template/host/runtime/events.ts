import { describe, failure } from '../../common/errors.js'
import type { Listening } from '../../wasm/generated/glue.js'
import { core } from '../../wasm/load.js'
import { isThenable } from '../driver/diagnostics.js'
import type { Services } from '../records/plugin-record.js'
import type { Listener, Subscriber, Subscription, Topic } from '../records/subscription.js'
import { notActive, notGranted } from './wording.js'

/** Holds listeners and payloads, and delivers events in the order of the kernel's table. */
export class Events {
  readonly kinds = core().Listening
  readonly #runtime: Services
  /** By the id of the source's name. */
  readonly #topics = new Map<number, Map<string, Topic>>()
  readonly #byId: (Subscription | undefined)[] = []

  constructor(runtime: Services) {
    this.#runtime = runtime
  }

  /** The topics of one source, by event. */
  topicsOf(source: number): Map<string, Topic> {
    let topics = this.#topics.get(source)
    if (!topics) this.#topics.set(source, (topics = new Map()))
    return topics
  }

  emit(record: Subscriber, event: string, payload: unknown[], isReplayed = true): void {
    const topic = record.topics.get(event)
    if (this.#runtime.observer)
      observeEmit(this.#runtime, record, event, payload, topic ? this.#listeners(topic) : [])
    if (!topic) return
    const listeners = topic.listeners ?? this.#listeners(topic)
    for (let i = 0; i < listeners.length; i++) {
      const { listener, owner } = listeners[i]
      if (listener) deliver(owner, topic, listener, payload)
    }
    topic.memory = isReplayed ? payload : undefined
  }

  /** Whether one of a plugin's events has a listener now. */
  isHeard(record: Subscriber, event: string): boolean {
    const topic = record.topics.get(event)
    return topic !== undefined && this.#listeners(topic).length > 0
  }

  /**
   * Subscribes, and replays the last payload to `listener`. Where the kernel allows the owner one subscription
   * and it has that, the old listener stays.
   */
  listen(owner: Subscriber, source: string, event: string, how: Listening, listener: Listener): Subscription {
    const { driver, names, faults } = this.#runtime
    if (typeof listener !== 'function') {
      throw failure(
        'INVALID_ARGUMENT',
        `The listener of "${owner.name}" for ${event} of "${source}" is no function.`,
      )
    }
    const sourceId = names.id(source)
    const id = driver.direct().subscribe(owner.id, sourceId, names.id(event), how)
    if (id === -faults.NotGranted) {
      throw notGranted(owner.name, `listen to ${event} of "${source}"`, `on:${source}.${event}`)
    }
    if (id === -faults.TooManySubscriptions) {
      throw failure('LIMIT_EXCEEDED', `Plugin "${owner.name}" has too many subscriptions (maxSubscriptions).`)
    }
    if (id < 0) throw notActive(owner.name, `It cannot listen on event ${event} of plugin ${source}.`)

    const topics = this.topicsOf(sourceId)
    let topic = topics.get(event)
    if (!topic) topics.set(event, (topic = { source, event, listeners: undefined, memory: undefined }))
    let subscription = this.#byId[id]
    if (subscription?.owner !== owner || subscription.topic !== topic) {
      subscription = this.#byId[id] = { id, owner, topic, how, listener }
      owner.subscriptions.add(subscription)
      topic.listeners = undefined
    }
    if (topic.memory && how !== this.kinds.Wake) deliver(owner, topic, listener, topic.memory)
    return subscription
  }

  /** `listen` for one event only. Like a second `on`, it gives way to a subscription that the owner has. */
  listenOnce(owner: Subscriber, source: string, event: string, how: Listening, listener: Listener): void {
    let isSpent = false
    const once: Listener = (...payload) => {
      if (isSpent) return undefined
      isSpent = true
      try {
        return listener(...payload)
      } finally {
        const subscription = this.find(owner, source, event, how)
        if (subscription?.listener === once) this.end(subscription)
      }
    }
    this.listen(owner, source, event, how, once)
  }

  /** The owner's one subscription of a kind to an event. */
  find(owner: Subscriber, source: string, event: string, how: Listening): Subscription | undefined {
    const { driver, names } = this.#runtime
    const [sourceId, eventId] = [names.find(source), names.find(event)]
    if (sourceId === undefined || eventId === undefined) return undefined
    return this.#byId[driver.direct().subscription(owner.id, sourceId, eventId, how) ?? -1]
  }

  /** Ends a subscription, if it has not ended. */
  end(subscription: Subscription | undefined): void {
    if (!subscription || this.#byId[subscription.id] !== subscription) return
    const { driver } = this.#runtime
    driver.direct().unsubscribe(subscription.id)
    this.#drop(subscription)
    driver.schedule()
  }

  /** Ends subscriptions by the kernel's ids. */
  endAll(ids: Iterable<number>): void {
    for (const id of ids) this.end(this.#byId[id])
  }

  /** Lets go of the listeners and payloads of a plugin whose subscriptions the kernel has ended. */
  close(record: Subscriber, wakesToo: boolean): void {
    for (const subscription of record.subscriptions) {
      if (wakesToo || subscription.how !== this.kinds.Wake) this.#drop(subscription)
    }
    for (const topic of record.topics.values()) topic.memory = undefined
  }

  /** Lets go of a topic, unless it has a listener again. */
  forget(source: number, event: string): void {
    const topics = this.#topics.get(source)
    const topic = topics?.get(event)
    if (!topic) return
    // The copy still lists a stopped plugin's subscriptions, as `close` comes after this.
    topic.listeners = undefined
    if (!this.#listeners(topic).length) topics?.delete(event)
  }

  /** Lets go of a source whose name has been released. */
  forgetSource(source: number): void {
    this.#topics.delete(source)
  }

  /** Lets go of everything. */
  clear(): void {
    this.#topics.clear()
  }

  #drop(subscription: Subscription): void {
    if (this.#byId[subscription.id] === subscription) this.#byId[subscription.id] = undefined
    subscription.owner.subscriptions.delete(subscription)
    subscription.topic.listeners = subscription.listener = undefined
  }

  #listeners(topic: Topic): Subscription[] {
    const { driver, names } = this.#runtime
    topic.listeners ??= Array.from(
      driver.direct().listeners(names.id(topic.source), names.id(topic.event)),
    ).flatMap((id) => this.#byId[id] ?? [])
    return topic.listeners
  }
}

// V8 never inlines a proxy. Inlined, this would leave `emit` a fifth slower after the last observer has gone.
const observeEmit = new Proxy(
  (runtime: Services, record: Subscriber, event: string, args: unknown[], heard: Subscription[]) => {
    const listeners = heard.map(({ owner }) => owner.name)
    runtime.observer?.({ type: 'emit', from: record.name, event, args, listeners })
  },
  {},
)

function deliver(owner: Subscriber, topic: Topic, listener: Listener, payload: unknown[]): void {
  try {
    const result = payload.length === 1 ? listener(payload[0]) : listener(...payload)
    if (isThenable(result)) result.then(undefined, listenerFailed.bind(undefined, owner, topic))
  } catch (error) {
    listenerFailed(owner, topic, error)
  }
}

function listenerFailed(owner: Subscriber, { source, event }: Topic, error: unknown): void {
  const message = `The listener of "${owner.name}" for ${event} of "${source}" failed: ${describe(error)}`
  owner.report('LISTENER_FAILED', message, error)
}
