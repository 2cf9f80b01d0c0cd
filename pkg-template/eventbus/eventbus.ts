import type { Untyped } from '../common/untyped.js'
import { collect, collectAsync, dispatch, merge, mergeAsync, notify } from './dispatch.js'
import { Listeners } from './listeners.js'
import { expand } from './names.js'
import {
  checkCount,
  checkOptions,
  counted,
  listenersFor,
  onCounted,
  refused,
  type Listener,
} from './registration.js'
import type {
  CallbackOrContext,
  EventCallback,
  EventEntry,
  EventMap,
  EventOptions,
  EventOptionsOut,
  GuardReport,
  Listenable,
  OnArguments,
} from './types.js'

/** Adds a listener that can be removed alone, even where another has the same callback and context. */
export const attach = Symbol('attach')

/**
 * Named events within one page or process. A name may be a space-separated list, and listeners of `all` hear
 * every event, with its name first.
 */
export class Eventbus {
  readonly #name: string
  readonly #listeners = new Listeners()
  /** How many listeners `listenTo` has on each object. */
  readonly #listeningTo = new Map<Listenable, number>()

  constructor(name = '') {
    if (typeof name !== 'string') throw new TypeError(`'name' is not a string`)
    this.#name = name
  }

  /** @internal Frameworks wrap only plain objects in proxies, on which private fields would fail. */
  get [Symbol.toStringTag](): string {
    return 'Eventbus'
  }

  /** The name given to the constructor. */
  get name(): string {
    return this.#name
  }

  /** How many events have a listener. */
  get eventCount(): number {
    return this.#listeners.eventCount
  }

  /** How many listeners there are. */
  get callbackCount(): number {
    return this.#listeners.callbackCount
  }

  /** Adds a listener, with `context` as its `this`. If any name is guarded, it warns and adds none. */
  on(
    name: string | EventMap,
    callback?: CallbackOrContext,
    context?: Untyped,
    options: EventOptions = {},
  ): this {
    checkOptions(options)
    if (refused(this, 'on', name, this)) return this
    for (const listener of listenersFor(this, name, callback, context, options)) this.#listeners.add(listener)
    return this
  }

  /** As `on`, but the listener goes after it has run once for each name. */
  once(...args: OnArguments): this {
    return onCounted(this, 'once', 1, args, this.off.bind(this))
  }

  /** As `on`, but the listener goes after it has run `count` times for each name. */
  before(count: number, ...args: OnArguments): this {
    return onCounted(this, 'before', count, args, this.off.bind(this))
  }

  /** Removes the listeners that match. An absent argument matches all. */
  off(name?: string | EventMap | null, callback?: object | null, context?: Untyped): this {
    this.#listeners.remove(name, callback, context)
    return this
  }

  /** Listens to another object with this bus as the context, until `stopListening`. */
  listenTo(target: Listenable, name: string | EventMap, callback?: EventCallback): this {
    if (!target || refused(this, 'listenTo', name, target)) return this
    for (const listener of listenersFor(this, name, callback, this, {})) {
      const onRemove = () => this.#countListening(target, -1)
      if (target instanceof Eventbus) target[attach]({ ...listener, onRemove })
      else target.on(listener.name, listener.callback, this)
      this.#countListening(target, 1)
    }
    return this
  }

  /** As `listenTo`, for one run of each name. */
  listenToOnce(target: Listenable, name: string | EventMap, callback?: EventCallback): this {
    return this.listenToBefore(1, target, name, callback)
  }

  /** As `listenTo`, for `count` runs of each name. */
  listenToBefore(count: number, target: Listenable, name: string | EventMap, callback?: EventCallback): this {
    checkCount(count)
    const stop = (one: string, wrapper: EventCallback) => this.stopListening(target, one, wrapper)
    return this.listenTo(target, counted(count, name, callback, stop))
  }

  /** Removes this bus's listeners from the objects that it listens to. An absent argument matches all. */
  stopListening(target?: Listenable | null, name?: string | EventMap | null, callback?: EventCallback): this {
    for (const one of target ? [target] : [...this.#listeningTo.keys()]) {
      if (!this.#listeningTo.has(one)) continue
      one.off(name, callback, this)
      if (!name && !callback) this.#listeningTo.delete(one)
    }
    return this
  }

  /** Calls the listeners now. If one throws, so does this, and the later ones are not called. */
  trigger(name: string, ...args: unknown[]): this {
    dispatch(this.#listeners, name, args, notify, merge)
    return this
  }

  /** Calls the listeners in a later task. */
  triggerDefer(name: string, ...args: unknown[]): this {
    setTimeout(() => this.trigger(name, ...args))
    return this
  }

  /** Calls the listeners now, and returns nothing, the only result, or an array of the results. */
  triggerSync(name: string, ...args: unknown[]): Untyped {
    return dispatch(this.#listeners, name, args, collect, merge)
  }

  /** As `triggerSync`, but waits for results that are promises. */
  async triggerAsync(name: string, ...args: unknown[]): Promise<Untyped> {
    return dispatch(this.#listeners, name, args, collectAsync, mergeAsync)
  }

  /** Whether any of the names is guarded. `data` receives the ones that are. */
  isGuarded(name: string | EventMap, data: GuardReport = {}): boolean {
    data.names = []
    for (const [one] of expand(name)) if (this.#listeners.isGuarded(one)) data.names.push(one)
    return (data.guarded = data.names.length > 0)
  }

  /** The options of an event, over all its listeners. */
  getOptions(name: string): EventOptionsOut {
    return this.#listeners.optionsOf(name)
  }

  /** Which trigger suits an event, if its listeners say. */
  getType(name: string): EventOptionsOut['type'] {
    return this.getOptions(name).type
  }

  /** The events that have a listener, or those of them that match. */
  keys(regex?: RegExp): Generator<string, void> {
    return this.#listeners.names(regex)
  }

  /** As `keys`, each with its options. */
  *keysWithOptions(regex?: RegExp): Generator<[string, EventOptionsOut], void> {
    for (const name of this.keys(regex)) yield [name, this.getOptions(name)]
  }

  /** Every listener, or those of the events that match. */
  entries(regex?: RegExp): Generator<EventEntry, void> {
    return this.#listeners.entries(regex)
  }

  /** @internal */
  [attach](listener: Listener): () => void {
    return this.#listeners.add(listener)
  }

  #countListening(target: Listenable, change: number): void {
    const count = (this.#listeningTo.get(target) ?? 0) + change
    if (count > 0) this.#listeningTo.set(target, count)
    else this.#listeningTo.delete(target)
  }
}
