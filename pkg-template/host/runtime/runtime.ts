import { core } from '../../wasm/load.js'
import { describe, failure } from '../errors.js'
import { seatOf } from '../internals.js'
import type { Plugin } from '../plugin.js'
import type { EngineOptions } from '../types/options.js'
import type { Observation } from '../types/reports.js'
import { Diagnostics, guarded } from './diagnostics.js'
import { Driver, type Handlers } from './driver.js'
import { carryOut } from './effects.js'
import { Events } from './events.js'
import { Handovers } from './handovers.js'
import type { ManagerLink } from './manager-link.js'
import { Names } from './names.js'
import { findOverrides } from './old-queue.js'
import { rootOf } from './paths.js'
import { portsFor } from './ports.js'
import { Seat } from './seat.js'
import { readLimits, readTerms } from './terms.js'
import { Ticket } from './ticket.js'
import { disposed } from './wording.js'

/** One engine's kernel with the JavaScript values that go with it. */
export class Runtime implements Handlers {
  readonly driver = new Driver(this)
  readonly names = new Names(this.driver)
  readonly events = new Events(this)
  readonly diagnostics = new Diagnostics()
  readonly handovers = new Handovers()
  readonly options: EngineOptions
  readonly faults = core().Fault
  readonly manners = core().Manner
  /** The registered plugins, as the host may read and delete them. */
  readonly plugins: Record<string, Plugin> = Object.create(null)
  readonly seats = new Map<string, Seat>()
  /** Hear of every plugin that ends inactive. */
  readonly stopListeners = new Set<(name: string) => void>()
  manager: ManagerLink | undefined
  observer: ((observation: Observation) => void) | undefined
  callCount = 0
  /** Set once the host has asked for the engine's disposal. */
  disposal: Promise<void> | undefined
  readonly #observers = new Set<{ observer: (observation: Observation) => void }>()
  /** By name id. A removed plugin's seat lasts only while calls that it made or served hold it. */
  readonly #seatsById = new Map<number, { deref(): Seat | undefined }>()

  constructor(options: EngineOptions) {
    const { profileRules = true, requirePeer = true, abortCallsOnStop = true, shortHooks = true } = options
    const { activationTimeout } = readLimits('the engine', { activationTimeout: options.activationTimeout })
    this.options = {
      profileRules,
      requirePeer,
      abortCallsOnStop,
      shortHooks,
      isActiveWaits: options.isActiveWaits,
      activationTimeout,
    }
  }

  /** Frameworks wrap only plain objects in proxies, on which private fields would fail. */
  get [Symbol.toStringTag](): string {
    return 'Runtime'
  }

  /** Adds an observer, and returns what removes it. */
  observe(observer: (observation: Observation) => void): () => void {
    const entry = { observer }
    this.#observers.add(entry)
    this.observer = (observation) => {
      for (const each of this.#observers) guarded(() => each.observer(observation), console.error)
    }
    return () => {
      this.#observers.delete(entry)
      if (!this.#observers.size) this.observer = undefined
    }
  }

  /** The seat of a registered plugin. */
  find(name: string): Seat | undefined {
    return this.plugins[name] && this.seats.get(name)
  }

  /** The seat of the plugin that a call's path leads to. Most paths are just a name, and need no cutting. */
  reach(path: string): Seat | undefined {
    const seat = this.find(path)
    return seat?.isReachable ? seat : this.find(rootOf(path))
  }

  /** The seat that goes with one of the kernel's rows, which may be that of a removed plugin. */
  seatWithId(id: number): Seat | undefined {
    return this.#seatsById.get(id)?.deref()
  }

  /** Gives a plugin its seat. Throws, and changes nothing, if its profile is not well formed. */
  seat(plugin: Plugin): Seat {
    const { name, profile } = plugin
    if (this.driver.isDisposed) throw disposed()
    if (this.plugins[name]) throw failure('ALREADY_REGISTERED', `Plugin ${name} is already register.`)
    const id = this.names.id(name)
    const before = this.seatWithId(id)
    const seat = before && before === plugin[seatOf] ? before : new Seat(this, plugin, id)
    const terms = readTerms(this, seat.rulesIn(profile), seat.isRemote)
    // The host has deleted it from `plugins`, as it must on the Remix engine to register a name again.
    if (this.seats.has(name)) this.unseat(before!)
    this.driver.direct().register(id, terms, this.driver.clock.now())
    this.driver.schedule()
    if (before && before !== seat) this.#succeed(before)

    this.#seatsById.set(id, { deref: () => seat })
    this.seats.set(name, seat)
    this.plugins[name] = plugin
    plugin[seatOf] = seat
    seat.ports = portsFor(seat)
    Object.assign(plugin, seat.ports)
    return seat
  }

  /** A seat for a party that is no plugin, in whose name a plugin queues a request. */
  outsider(name: string): Seat {
    return new Seat(this, { name, profile: { name } } as Plugin, this.names.id(name))
  }

  /** The methods that run on in a removed plugin must not put its successor's caller in doubt. */
  #succeed(before: Seat): void {
    this.driver.post(() => {
      for (const call of before.callers.abandoned) this.driver.submit(call)
    })
  }

  /** Takes a plugin out at once, in whatever state. */
  unseat(seat: Seat): void {
    if (this.seats.get(seat.name) !== seat) return
    this.driver.direct().unregister(seat.id, this.driver.clock.now())
    this.driver.schedule()
    this.driver.carryOutEffects()
    this.events.close(seat, true)
    this.seats.delete(seat.name)
    this.#seatsById.set(seat.id, new WeakRef(seat))
    delete this.plugins[seat.name]
    this.manager?.forget(seat.name)
    if (this.manager?.seat === seat) this.manager = undefined
  }

  /** Starts a plugin for the host, without asking the hooks. */
  start(name: string): Promise<void> {
    return new Ticket(this, name, core().Wish.Start).done
  }

  /** Stops a plugin for the host, without asking the hooks. A `deactivate` that fails is only reported. */
  stop(name: string): Promise<void> {
    const seat = this.find(name)
    return new Ticket(this, name, core().Wish.Stop).done.catch((error) => {
      if (!this.driver.isDisposed) seat?.hookFailed(error)
    })
  }

  /** Reads again what a subclass may have changed since its registration. */
  prepare(seat: Seat): void {
    seat.syncOptions()
    // A subclass's fields would hide the base class's accessors.
    for (const field of ['currentRequest', 'app', 'queue']) {
      if (field in Object.getPrototypeOf(seat.plugin)) Reflect.deleteProperty(seat.plugin, field)
    }
    findOverrides(seat)
  }

  effect(kind: number, task: number, detail: number, subject: Uint32Array): void {
    carryOut(this, kind, task, detail, subject)
  }

  idle(): void {
    const released = this.names.sweep()
    if (!released) return
    for (const id of released) {
      this.#seatsById.delete(id)
      this.events.forgetSource(id)
    }
  }

  crashed(error: unknown): void {
    const message = `The engine met an error that it did not expect: ${describe(error)}`
    this.diagnostics.report({ code: 'HOOK_FAILED', plugin: 'manager', message, cause: error })
  }

  /** Fails all that is pending and lets go of everything. */
  async free(): Promise<void> {
    await this.driver.dispose()
    for (const seat of this.seats.values()) {
      this.events.close(seat, true)
      delete this.plugins[seat.name]
      this.manager?.forget(seat.name)
    }
    this.events.clear()
    for (const table of [this.seats, this.#seatsById, this.stopListeners, this.diagnostics.listeners])
      table.clear()
    this.observer = undefined
  }
}
