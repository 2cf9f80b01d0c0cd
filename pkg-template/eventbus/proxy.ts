import type { Untyped } from '../common/untyped.js'
import { attach, Eventbus } from './eventbus.js'
import { Listeners } from './listeners.js'
import { checkOptions, listenersFor, onCounted, refused, spelt, type Listener } from './registration.js'
import type {
  CallbackOrContext,
  EventEntry,
  EventMap,
  EventOptions,
  EventOptionsOut,
  GuardReport,
  OnArguments,
} from './types.js'
import { BusView } from './view.js'

/** A view of a bus that remembers the listeners added through it, and can remove only those. */
export class EventbusProxy extends BusView {
  #bus: Eventbus | EventbusProxy | undefined
  readonly #own = new Listeners()

  constructor(eventbus: Eventbus | EventbusProxy) {
    super(() => this.#live())
    if (typeof eventbus?.on !== 'function') throw new TypeError(`'eventbus' is not an Eventbus.`)
    this.#bus = eventbus
  }

  /** Whether `destroy` has run. Every other member then throws a `ReferenceError`. */
  get isDestroyed(): boolean {
    return !this.#bus
  }

  /** The bus's name, after `proxy-`. */
  get name(): string {
    return `proxy-${this.#live().name}`
  }

  /** How many events have a listener on the bus. */
  get eventCount(): number {
    return this.#live().eventCount
  }

  /** How many listeners the bus has. */
  get callbackCount(): number {
    return this.#live().callbackCount
  }

  /** How many events this proxy listens to. */
  get proxyEventCount(): number {
    return this.#mine().eventCount
  }

  /** How many listeners this proxy has. */
  get proxyCallbackCount(): number {
    return this.#mine().callbackCount
  }

  /** Adds a listener to the bus. Its `this` is `context`, or else the proxy. */
  on(
    name: string | EventMap,
    callback?: CallbackOrContext,
    context?: Untyped,
    options: EventOptions = {},
  ): this {
    const bus = this.#live()
    checkOptions(options)
    if (refused(this, 'on', name, bus)) return this
    for (const listener of listenersFor(this, name, callback, context, options)) {
      this.#own.add({ ...listener, onRemove: listen(bus, { ...listener, context: listener.receiver }) })
    }
    return this
  }

  /** As `on`, but the listener goes after it has run once for each name. */
  once(...args: OnArguments): this {
    return onCounted(this, 'once', 1, args, this.#remover())
  }

  /** As `on`, but the listener goes after it has run `count` times for each name. */
  before(count: number, ...args: OnArguments): this {
    return onCounted(this, 'before', count, args, this.#remover())
  }

  /** Removes those of this proxy's listeners that match. An absent argument matches all. */
  off(name?: string | EventMap | null, callback?: object | null, context?: Untyped): this {
    this.#mine().remove(name, callback, context)
    return this
  }

  /** Makes another, independent proxy of the same bus. */
  createProxy(): EventbusProxy {
    return new EventbusProxy(this.#live())
  }

  /** Removes this proxy's listeners and lets go of the bus. */
  destroy(): void {
    this.#own.remove()
    this.#bus = undefined
  }

  /** Whether any of the names is guarded on the bus. `data` receives the ones that are. */
  isGuarded(name: string | EventMap, data?: GuardReport): boolean {
    return this.#live().isGuarded?.(name, data) ?? false
  }

  /** Every listener on the bus, or those of the events that match. */
  *entries(regex?: RegExp): Generator<EventEntry, void> {
    yield* this.#live().entries(regex)
  }

  /** As `entries`, for this proxy's listeners. */
  *proxyEntries(regex?: RegExp): Generator<EventEntry, void> {
    yield* this.#mine().entries(regex)
  }

  /** As `keys`, for the events that this proxy listens to. */
  *proxyKeys(regex?: RegExp): Generator<string, void> {
    yield* this.#mine().names(regex)
  }

  /** As `proxyKeys`, each with its options over the whole bus. */
  *proxyKeysWithOptions(regex?: RegExp): Generator<[string, EventOptionsOut], void> {
    for (const name of this.proxyKeys(regex)) yield [name, this.getOptions(name)]
  }

  /** Unlike `off`, what it returns does not throw once a callback has destroyed the proxy. */
  #remover(): Listeners['remove'] {
    const own = this.#mine()
    return own.remove.bind(own)
  }

  #live(): Eventbus | EventbusProxy {
    if (!this.#bus) throw new ReferenceError('This EventbusProxy instance has been destroyed.')
    return this.#bus
  }

  #mine(): Listeners {
    this.#live()
    return this.#own
  }
}

/** Adds a listener to `bus`, which may be a proxy or another library's, and returns its remover. */
function listen(bus: Eventbus | EventbusProxy, listener: Listener): () => void {
  if (bus instanceof Eventbus) return bus[attach](listener)
  const { name, callback, context, options } = listener
  bus.on(name, callback, context, spelt(options))
  return () => {
    if (!bus.isDestroyed) bus.off(name, callback, context)
  }
}
