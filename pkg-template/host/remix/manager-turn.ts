// Which call a piece of the manager's code is acting for.
//
// The manager takes one call at a time, so that subclasses can read `requestFrom` after an `await`. But the host
// calls the same methods directly, and a plugin that is starting may call the manager in turn. So a call gives up
// its turn while it waits for a plugin, and a direct entry is the host's unless a running call could have made it.
import { failure } from '../../common/errors.js'
import { whenSettled } from '../driver/diagnostics.js'
import { HOST } from '../driver/names.js'
import type { CallRecord } from '../records/call-record.js'
import { rootOf } from '../../common/paths.js'
import { Call } from '../runtime/call.js'
import type { PluginRecord } from '../runtime/runtime.js'

/** The manager's methods that wait for a plugin to start or stop. */
export const LIFECYCLE_METHODS = ['activatePlugin', 'deactivatePlugin']

export class ManagerTurn {
  readonly #record: PluginRecord
  /** Whether a method is the base class's own, reached with nothing of a subclass in between. */
  readonly #isStock: (method: string) => boolean
  /** The turns that the host has taken, with what ends each. */
  readonly #holds = new WeakMap<CallRecord, () => void>()
  /** The parked calls, each with the promise of its turn back. */
  readonly #waits = new Map<CallRecord, { resumed: Promise<void> }>()

  constructor(record: PluginRecord, isStock: (method: string) => boolean) {
    this.#record = record
    this.#isStock = isStock
  }

  /**
   * The call that has just entered one of the base class's methods, or `null` for the host, and then a call of each
   * other plugin that it could be. If a subclass has replaced that method, the host's own entry would have been marked, so even a parked call is more likely.
   */
  possibleAskers(isThroughSuper = false): [CallRecord | null, ...CallRecord[]] {
    const { onStack, latest, abandoned, assigned, parked } = this.#record.callers
    if (onStack !== undefined) return [onStack]
    if (latest && this.#holds.has(latest)) return [latest]
    if (assigned === null) return [null]
    const suspects = [...abandoned].filter(this.#couldEnter)
    let holder = latest && this.#couldEnter(latest) ? latest : null
    if (!holder && isThroughSuper) {
      holder = [...parked][0] ?? null
      suspects.push(...parked)
    }
    const byCaller = new Map(suspects.map((call) => [call.caller, call]))
    byCaller.delete(holder?.caller)
    return [holder, ...byCaller.values()]
  }

  /** Rejects unless `check` passes for each of the other calls that could be asking. */
  async allowEach(others: CallRecord[], check: (other: CallRecord) => Promise<unknown>): Promise<void> {
    for (const other of others) {
      // oxlint-disable-next-line no-await-in-loop -- a person is asked one thing at a time
      await check(other).catch((cause) => {
        const message =
          `The manager cannot tell who is asking, as an earlier call of ${other.method} from "${other.from}" is still ` +
          `running, and may not do this. If it will do nothing more, call engine.forgetAbandonedCalls('manager').`
        this.#record.report('CALLER_IN_DOUBT', message)
        throw failure('CALLER_IN_DOUBT', message, cause)
      })
    }
  }

  /** A prompt, or the base class's code, asks nothing of the manager on its caller's behalf. */
  readonly #couldEnter = ({ method }: CallRecord): boolean => method !== 'canCall' && !this.#isStock(method)

  /** Lets other calls in from when `ready` settles until `work` has, and then settles as that did. */
  async away<T>(call: CallRecord | null | undefined, work: Promise<T>, ready?: Promise<unknown>): Promise<T> {
    if (!call) return work
    const ended = whenSettled(work)
    const { driver } = this.#record.runtime
    if (ready) await Promise.race([ready, ended])
    const release = this.#holds.get(call)
    if (release) release()
    else if (this.#isStock(call.method)) this.#giveUpTurn(call)
    // A method of the host's own may have more to do at once, if it has not awaited this.
    else if (LIFECYCLE_METHODS.includes(call.method) || !(await driver.within(0, ended)))
      await this.#park(call, ended)
    return work
  }

  /** A call of the manager's to a plugin that must start first is a wait like any other. */
  whileCalling(path: string, result: Promise<unknown>): Promise<unknown> {
    const { callers, runtime } = this.#record
    const mustStart = callers.latest && runtime.find(rootOf(path))?.state !== 'active'
    return mustStart ? this.away(callers.latest, result) : result
  }

  #giveUpTurn(call: CallRecord): void {
    const { runtime, callers } = this.#record
    runtime.driver.post((kernel, now) => {
      if (call.id < 0) return
      kernel.park(call.id, now)
      callers.remove(call)
    })
  }

  async #park(call: CallRecord, ended: Promise<unknown>): Promise<void> {
    const { runtime, callers } = this.#record
    if (call.stage !== 'running') return
    let parked = this.#waits.get(call)
    if (!parked) {
      // An earlier wait may have ended, and not have had the turn back yet.
      const earlier = call.extras.onResume
      parked = { resumed: new Promise((resolve) => (call.extras.onResume = resolve)) }
      void parked.resumed.then(earlier)
      this.#waits.set(call, parked)
      callers.parked.add(call)
      this.#giveUpTurn(call)
    }
    await ended
    // The first wait to end takes the turn back for all of them.
    if (this.#waits.get(call) === parked) {
      this.#waits.delete(call)
      runtime.driver.post((kernel, now) => {
        if (call.id >= 0) kernel.resume(call.id, now)
      })
    }
    await parked.resumed
    await new Promise<void>((resolve) => {
      runtime.driver.post((kernel) => {
        if (!this.#waits.has(call)) callers.parked.delete(call)
        if (call.stage === 'over' && !call.hasEnded) {
          kernel.linger(this.#record.id, call.caller?.id ?? HOST)
          call.abandon()
        }
        resolve()
      })
    })
  }

  /**
   * Runs a subclass's replacement of a method for the host. It reads `requestFrom` after an `await`, so plugins'
   * calls are kept out until it ends, waits for a plugin, or lets the event loop turn.
   */
  async asHost(method: string, run: () => unknown): Promise<unknown> {
    const { runtime, callers } = this.#record
    const hold = new Call(runtime, undefined, 'manager', method, [])
    const released = new Promise<void>((resolve) => this.#holds.set(hold, resolve))
    const hasTurn = await runtime.driver.within(
      0,
      new Promise<void>((resolve) => {
        const keepTurn = () => {
          resolve()
          return released
        }
        hold.sendTrusted(keepTurn).catch(resolve)
      }),
    )
    // A person is answering a prompt, which reads nothing meanwhile.
    if (!hasTurn) callers.assigned = null
    const result = (async () => run())()
    void runtime.driver.within(0, result).then(() => {
      if (!hasTurn) callers.assigned = undefined
      this.#holds.get(hold)?.()
    })
    return result
  }
}
