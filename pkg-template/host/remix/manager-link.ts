// Joins a `PluginManager`, as its host has subclassed it, to the kernel.
import { describe, errorCode, failure } from '../../common/errors.js'
import type { Manner, Wish } from '../../wasm/generated/glue.js'
import { core } from '../../wasm/load.js'
import { guarded, whenSettled } from '../driver/diagnostics.js'
import { HOST } from '../driver/names.js'
import type { CallRecord, Party } from '../records/call-record.js'
import { callBehind } from '../records/callers.js'
import { stockOf } from '../records/keys.js'
import { LifecycleRequest } from '../runtime/lifecycle-request.js'
import { screenQuestion } from '../runtime/questions.js'
import type { Hooks, Manager, PluginRecord } from '../runtime/runtime.js'
import { notGranted, tooMuchWork } from '../runtime/wording.js'
import type { Profile } from '../types/profile.js'
import { ManagerActivity } from './manager-activity.js'
import { ManagerHooks } from './manager-hooks.js'
import type { ManagerObject } from './manager-object.js'
import { LIFECYCLE_METHODS, ManagerTurn } from './manager-turn.js'
import { lookUp } from './profiles.js'

type Methods = Record<string, (...args: unknown[]) => unknown>

export class ManagerLink implements Manager {
  readonly record: PluginRecord
  readonly turn: ManagerTurn
  readonly hooks: ManagerHooks
  readonly activity: ManagerActivity
  readonly #manager: ManagerObject
  readonly #base: Methods
  readonly #wishes = core().Wish

  constructor(record: PluginRecord) {
    this.record = record
    this.#manager = record.plugin as ManagerObject
    this.#base = record.plugin[stockOf] as unknown as Methods
    this.activity = new ManagerActivity(record.runtime)
    this.turn = new ManagerTurn(record, (method) => this.#isStock(method))
    this.hooks = new ManagerHooks(record, () => this.#isReplaced('toggleActive'))
    for (const method of LIFECYCLE_METHODS) {
      // A function that the host has put on the instance, such as a spy, stays in place.
      if (this.#isReplaced(method) && !Object.hasOwn(record.plugin, method)) this.#markHostEntries(method)
    }
  }

  profileOf(name: string): Profile | undefined {
    return lookUp(this.#manager.profiles, name)
  }

  #isReplaced(method: string): boolean {
    return (this.#manager as unknown as Methods)[method] !== this.#base[method] || !(method in this.#base)
  }

  #isStock(method: string): boolean {
    return ![method, 'callPluginMethod', 'addRequest'].some((name) => this.#isReplaced(name))
  }

  #markHostEntries(method: string): void {
    const manager = this.#manager as unknown as Methods
    const { callers } = this.record
    const enter = (self: Methods, args: unknown[]) => {
      const run = () => Object.getPrototypeOf(manager)[method].apply(self, args)
      const isNested =
        callers.onStack !== undefined || callBehind(self) || this.turn.possibleAskers()[0]?.caller
      if (isNested || this.record.state !== 'active' || this.turn.possibleAskers().length > 1) return run()
      return this.turn.asHost(method, run)
    }
    function value(this: Methods | undefined, ...args: unknown[]) {
      return enter(this && callBehind(this) ? this : manager, args)
    }
    Object.defineProperty(manager, method, { value, writable: true, configurable: true })
  }

  whileCalling(path: string, result: Promise<unknown>): Promise<unknown> {
    return this.turn.whileCalling(path, result)
  }

  hooksForImplicitStart(asker: Party | undefined, method: string): Hooks {
    return this.hooks.forImplicitStart(asker, method)
  }

  screen(call: CallRecord): Manner | undefined {
    const { driver, names, manners } = this.record.runtime
    const { method, args, caller } = call
    if (method === 'canCall') return screenQuestion(call, this.record, this.#isStock(method))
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
  async change(
    names: string | string[],
    verb: 'activate' | 'deactivate',
    own?: CallRecord,
  ): Promise<unknown> {
    const { runtime, state } = this.record
    const { Start, Stop } = this.#wishes
    const [call, ...others] = own ? [own] : this.turn.possibleAskers(this.#isReplaced(`${verb}Plugin`))
    const asker = call?.caller === this.record ? undefined : call?.caller
    const ownStart = verb === 'activate' && state === 'inactive' ? this.#startSelf() : undefined
    const list = [...new Set((Array.isArray(names) ? names : [names]).map(String))]
    const asked: Promise<unknown>[] = []
    const requests = list.map((name) => {
      let onAsked = () => {}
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
      const { done } = new LifecycleRequest(
        runtime,
        name,
        verb === 'activate' ? Start : Stop,
        asker,
        hasHooks ? hooks : undefined,
      )
      asked.push(Promise.race([new Promise<void>((resolve) => (onAsked = resolve)), whenSettled(done)]))
      // The kernel asks no hooks about a change that is already under way.
      runtime.driver.post(() => {
        if (!isConsulted) onAsked()
      })
      return done
    })
    const all = Promise.allSettled([...requests, ownStart])
    const results = await this.turn.away(call, all, Promise.all(asked))
    const failures = results.flatMap((result, i) =>
      result.status === 'rejected' ? [[list[i], result.reason]] : [],
    )
    if (!failures.length) return Array.isArray(names) ? [] : undefined
    throw Array.isArray(names) ? summarise(verb, failures) : failures[0][1]
  }

  #startSelf(): Promise<void> {
    if (this.#isReplaced('toggleActive')) return this.hooks.toggleThroughOverride(this.record, true)
    return this.#request('manager', this.#wishes.Start)
  }

  /** The base `toggleActive`. */
  toggle(names: string | string[]): Promise<void | void[]> {
    const { Toggle } = this.#wishes
    const work: Promise<void | void[]> = Array.isArray(names)
      ? Promise.all(names.map((name) => this.#request(name, Toggle)))
      : this.#request(names, Toggle)
    const { onStack, latest } = this.record.callers
    const call = onStack === undefined ? latest : onStack
    return this.turn.away(call && !this.#isStock(call.method) ? call : null, work)
  }

  #request(name: string, wish: Wish): Promise<void> {
    return new LifecycleRequest(this.record.runtime, `${name}`, wish).done
  }

  started(record: PluginRecord): void {
    this.#manager.actives.push(record.name)
    this.#announce('pluginActivated', 'onPluginActivated', record)
  }

  stopped(record: PluginRecord): void {
    this.#manager.actives = this.#manager.actives.filter((name) => name !== record.name)
    this.#announce('pluginDeactivated', 'onPluginDeactivated', record)
  }

  #announce(
    event: string,
    hook: 'onPluginActivated' | 'onPluginDeactivated',
    { profile }: PluginRecord,
  ): void {
    const { state, hookFailed } = this.record
    if (state !== 'inactive') guarded(() => this.#manager.emit(event, profile), hookFailed)
    guarded(() => this.#manager[hook]?.(profile), hookFailed)
  }

  activeRecords(): PluginRecord[] {
    return this.#manager.actives.flatMap((name) => this.record.runtime.find(name) ?? [])
  }

  async runForHost(method: string, name: string): Promise<unknown> {
    const run = () => this.record.callers.as(null, () => (this.#manager as unknown as Methods)[method](name))
    return this.#isReplaced(method) && this.record.state === 'active' ? this.turn.asHost(method, run) : run()
  }

  forget(name: string): void {
    delete this.#manager.profiles[name]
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
