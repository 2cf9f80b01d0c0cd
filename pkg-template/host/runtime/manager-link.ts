// Joins a `PluginManager`, as its host has subclassed it, to the kernel.
import type { Manner, Wish } from '../../wasm/generated/glue.js'
import { core } from '../../wasm/load.js'
import { describe, errorCode, failure } from '../errors.js'
import { stockOf } from '../internals.js'
import type { PluginManager } from '../manager.js'
import type { Profile } from '../types/profile.js'
import type { Call } from './call.js'
import { callBehind } from './callers.js'
import { guarded } from './diagnostics.js'
import { ManagerActivity } from './manager-activity.js'
import { ManagerHooks } from './manager-hooks.js'
import { LIFECYCLE_METHODS, ManagerTurn } from './manager-turn.js'
import { HOST } from './names.js'
import { lookUp } from './profiles.js'
import { screenQuestion } from './questions.js'
import type { Seat } from './seat.js'
import { Ticket, type Hooks } from './ticket.js'
import { notGranted, tooMuchWork } from './wording.js'

type Methods = Record<string, (...args: unknown[]) => unknown>

/** The manager's protected members. */
interface Records {
  profiles: Record<string, Profile>
  actives: string[]
  onPluginActivated?(profile: Profile): unknown
  onPluginDeactivated?(profile: Profile): unknown
}

export class ManagerLink {
  readonly seat: Seat
  readonly turn: ManagerTurn
  readonly hooks: ManagerHooks
  readonly activity: ManagerActivity
  readonly #manager: PluginManager
  readonly #records: Records
  readonly #base: Methods
  readonly #wishes = core().Wish

  constructor(seat: Seat) {
    this.seat = seat
    this.#manager = seat.plugin as PluginManager
    this.#records = seat.plugin as unknown as Records
    this.#base = seat.plugin[stockOf] as unknown as Methods
    this.activity = new ManagerActivity(seat.runtime)
    this.turn = new ManagerTurn(seat, (method) => this.#isStock(method))
    this.hooks = new ManagerHooks(seat, () => this.#isReplaced('toggleActive'))
    for (const method of LIFECYCLE_METHODS) {
      // A function that the host has put on the instance, such as a spy, stays in place.
      if (this.#isReplaced(method) && !Object.hasOwn(seat.plugin, method)) this.#markHostEntries(method)
    }
  }

  profileOf(name: string): Profile | undefined {
    return lookUp(this.#records.profiles, name)
  }

  #isReplaced(method: string): boolean {
    return (this.#manager as unknown as Methods)[method] !== this.#base[method] || !(method in this.#base)
  }

  #isStock(method: string): boolean {
    return ![method, 'callPluginMethod', 'addRequest'].some((name) => this.#isReplaced(name))
  }

  #markHostEntries(method: string): void {
    const manager = this.#manager as unknown as Methods
    const { callers } = this.seat
    const enter = (self: Methods, args: unknown[]) => {
      const run = () => Object.getPrototypeOf(manager)[method].apply(self, args)
      const isNested = callers.onStack !== undefined || callBehind(self) || this.turn.entrants()[0]?.caller
      if (isNested || this.seat.state !== 'active' || this.turn.entrants().length > 1) return run()
      return this.turn.asHost(method, run)
    }
    function value(this: Methods | undefined, ...args: unknown[]) {
      return enter(this && callBehind(this) ? this : manager, args)
    }
    Object.defineProperty(manager, method, { value, writable: true, configurable: true })
  }

  /** Checks a call to the manager, whatever a subclass has made of its method, and says how it is to run. */
  screen(call: Call): Manner | undefined {
    const { driver, names, manners } = this.seat.runtime
    const { method, args, caller } = call
    if (method === 'canCall') return screenQuestion(call, this.seat, this.#isStock(method))
    if (LIFECYCLE_METHODS.includes(method)) this.activity.note(call)
    if (method === 'isActive' && this.#isStock(method)) this.activity.putInOrder(call, this.#manager)
    if (caller && LIFECYCLE_METHODS.includes(method) && Array.isArray(args[0])) {
      const isPaid = driver.kernel.charge(caller.id, args[0].length, driver.clock.now())
      if (!isPaid) throw tooMuchWork(caller.name, 'activations and deactivations')
    }
    if (method === 'activatePlugin' && caller && !this.#isStock(method)) {
      // The replacement may go straight to `toggleActive`, which asks for no grant.
      for (const name of [args[0]].flat().map(String)) {
        if (driver.kernel.allows(core().Right.Activate, caller.id, names.id(name), HOST)) continue
        throw notGranted(caller.name, `activate "${name}"`, `activate:${name}`)
      }
    }
    return (method === 'isActive' || method === 'getProfile') && this.#isStock(method)
      ? manners.Turnless
      : undefined
  }

  /** The base `activatePlugin` and `deactivatePlugin`. */
  async change(names: string | string[], verb: 'activate' | 'deactivate', own?: Call): Promise<unknown> {
    const { runtime, state } = this.seat
    const { Start, Stop } = this.#wishes
    const [call, ...others] = own ? [own] : this.turn.entrants(this.#isReplaced(`${verb}Plugin`))
    const asker = call?.caller === this.seat ? undefined : call?.caller
    const ownStart = verb === 'activate' && state === 'inactive' ? this.#startSelf() : undefined
    const list = [...new Set((Array.isArray(names) ? names : [names]).map(String))]
    const asked: Promise<unknown>[] = []
    const tickets = list.map((name) => {
      let onAsked!: () => void
      let isConsulted = false
      const hooks: Hooks = async (subject) => {
        isConsulted = true
        await ownStart
        await this.turn.allowEach(others, (other) => this.hooks.mayChange(verb, other, subject))
        if (verb === 'activate') await this.hooks.mayActivate(call, asker, subject)
        else if (asker) await this.hooks.mayDeactivate(call, asker, subject, onAsked)
        onAsked()
        await this.hooks.toggleThroughOverride(subject, verb === 'activate')
      }
      const hasHooks = verb === 'activate' || asker || others.length || this.#isReplaced('toggleActive')
      const { done } = new Ticket(
        runtime,
        name,
        verb === 'activate' ? Start : Stop,
        asker,
        hasHooks ? hooks : undefined,
      )
      asked.push(new Promise<void>((resolve) => done.then((onAsked = resolve), resolve)))
      // The kernel asks no hooks about a change that is already under way.
      runtime.driver.post(() => isConsulted || onAsked())
      return done
    })
    const all = Promise.allSettled([...tickets, ownStart])
    const results = await this.turn.away(call, all, Promise.all(asked))
    const failures = results.flatMap((result, i) =>
      result.status === 'rejected' ? [[list[i], result.reason]] : [],
    )
    if (!failures.length) return Array.isArray(names) ? [] : undefined
    throw Array.isArray(names) ? summarise(verb, failures) : failures[0][1]
  }

  #startSelf(): Promise<void> {
    if (this.#isReplaced('toggleActive')) return this.hooks.toggleThroughOverride(this.seat, true)
    return this.#ticket('manager', this.#wishes.Start)
  }

  /** The base `toggleActive`. */
  toggle(names: string | string[]): Promise<void | void[]> {
    const { Toggle } = this.#wishes
    const work: Promise<void | void[]> = Array.isArray(names)
      ? Promise.all(names.map((name) => this.#ticket(name, Toggle)))
      : this.#ticket(names, Toggle)
    const { onStack, latest } = this.seat.callers
    const call = onStack === undefined ? latest : onStack
    return this.turn.away(call && !this.#isStock(call.method) ? call : null, work)
  }

  #ticket(name: string, wish: Wish): Promise<void> {
    return new Ticket(this.seat.runtime, `${name}`, wish).done
  }

  started(seat: Seat): void {
    this.#records.actives.push(seat.name)
    this.#announce('pluginActivated', 'onPluginActivated', seat)
  }

  stopped(seat: Seat): void {
    this.#records.actives = this.#records.actives.filter((name) => name !== seat.name)
    this.#announce('pluginDeactivated', 'onPluginDeactivated', seat)
  }

  #announce(event: string, hook: 'onPluginActivated' | 'onPluginDeactivated', { profile }: Seat): void {
    const { state, hookFailed } = this.seat
    if (state !== 'inactive') guarded(() => this.#manager.emit(event, profile), hookFailed)
    guarded(() => this.#records[hook]?.(profile), hookFailed)
  }

  /** The active plugins, in the order in which they started. */
  activeSeats(): Seat[] {
    return this.#records.actives.flatMap((name) => this.seat.runtime.find(name) ?? [])
  }

  /** Runs one of the manager's methods for the host, whichever call it may be serving. */
  async runForHost(method: string, name: string): Promise<unknown> {
    const run = () => this.seat.callers.as(null, () => (this.#manager as unknown as Methods)[method](name))
    return this.#isReplaced(method) && this.seat.state === 'active' ? this.turn.asHost(method, run) : run()
  }

  /** Takes a removed plugin's profile out of the manager's records. */
  forget(name: string): void {
    delete this.#records.profiles[name]
  }
}

/** One error for the plugins of a list that failed. */
function summarise(verb: string, failures: unknown[][]): Error {
  const lines = failures.map(
    ([name = 'manager', reason]) => `Cannot ${verb} "${String(name)}": ${describe(reason)}`,
  )
  const reasons = failures.map(([, reason]) => reason)
  const cause = reasons.length === 1 ? reasons[0] : new AggregateError(reasons)
  return failure(verb === 'activate' ? 'ACTIVATION_FAILED' : errorCode(reasons[0]), lines.join('\n'), cause)
}
