import type { Fault, Kernel, Manner } from '../../wasm/generated/glue.js'
import { core } from '../../wasm/load.js'
import type { PluginRequest } from '../types/profile.js'
import { isThenable } from './diagnostics.js'
import type { Input, Task } from './driver.js'
import { HOST } from './names.js'
import { dispatchThroughQueue, emitQueue, letContinue } from './old-queue.js'
import { methodKey, rootOf } from './paths.js'
import type { Runtime } from './runtime.js'
import type { Seat } from './seat.js'
import { callFailure, notExposed } from './wording.js'

/** The call behind each request that has been handed out. */
export const callOfRequest = new WeakMap<PluginRequest, Call>()

/** A promise that has been collected can never settle, so the method that waits on it is over. */
const collected = new FinalizationRegistry<Call>((call) => call.end(false, undefined))

/** One call: its arguments, its promise, and the running of its method when the kernel says so. */
export class Call implements Input, Task {
  readonly runtime: Runtime
  /** Absent for the host. */
  readonly caller: Seat | undefined
  readonly path: string
  readonly method: string
  readonly args: unknown[]
  readonly number: number
  target: Seat | undefined = undefined
  /** The kernel's id for it, while the kernel has it. */
  id = -1
  /** Set for a call that the engine makes itself, on the caller's behalf. */
  isTrusted = false
  /** Runs in place of the method. */
  body: (() => unknown) | undefined = undefined
  /** Hears when a parked call has its turn back, or is over and never will. */
  onResume: (() => void) | undefined = undefined
  /** Hears when its signal fires, without the cost of making one. */
  onAbort: (() => void) | undefined = undefined
  /** For a step of a stream: the call that returned the stream, whose signal it shares. */
  origin: Call | undefined = undefined
  /** Its neighbours among the target's running calls. */
  earlier: Call | undefined = undefined
  later: Call | undefined = undefined
  stage: 'new' | 'queued' | 'running' | 'abandoned' | 'over' = 'new'

  #key = ''
  #manner: Manner = 0
  #resolve!: (value: unknown) => void
  #reject!: (reason: unknown) => void
  /** Unset if it runs in the step in which it was admitted, and its method was found to be exposed. */
  #mayWait = true
  #hasEnded = false
  #succeeded = false
  #outcome: unknown
  /** The method's promise, until it settles or the call is abandoned. */
  #work: object | undefined
  #request: PluginRequest | undefined
  #aborter: AbortController | undefined
  #abortedFor: { reason: unknown } | undefined

  constructor(runtime: Runtime, caller: Seat | undefined, path: string, method: string, args: unknown[]) {
    this.runtime = runtime
    this.caller = caller
    this.path = path
    this.method = method
    this.args = args
    this.number = ++runtime.callCount
  }

  get from(): string {
    return this.caller?.name ?? 'manager'
  }

  /** Plain data, as connectors send it on. The signal is hidden from that, and made only if it is read. */
  get request(): PluginRequest {
    if (!this.#request) {
      this.#request = { from: this.from, path: this.path }
      Object.defineProperty(this.#request, 'signal', { get: () => this.signal })
      callOfRequest.set(this.#request, this)
    }
    return this.#request
  }

  get signal(): AbortSignal {
    if (this.origin) return this.origin.signal
    this.#aborter ??= new AbortController()
    if (this.#abortedFor) this.#aborter.abort(this.#abortedFor.reason)
    return this.#aborter.signal
  }

  /** Hands the call to the kernel. */
  send(): Promise<unknown> {
    const promise = new Promise((resolve, reject) => {
      this.#resolve = resolve
      this.#reject = reject
    })
    this.runtime.driver.submit(this)
    return promise
  }

  /** Gives the call up. */
  cancel(): void {
    this.runtime.driver.post((kernel, now) => this.id < 0 || kernel.abort(this.id, now))
  }

  /** Fires the signal, and nothing more. */
  abort(reason: unknown): void {
    if (this.origin) return this.origin.abort(reason)
    if (this.#abortedFor) return
    this.#abortedFor = { reason }
    this.#aborter?.abort(reason)
    this.onAbort?.()
  }

  isTimeless(): boolean {
    const isAlone = this.stage === 'running' && this.target!.callers.admitted === 1
    return isAlone && this.#manner !== this.runtime.manners.Prompt
  }

  enter(kernel: Kernel, now: number): void {
    if (this.stage === 'new') {
      try {
        this.#admit(kernel, now)
      } catch (error) {
        this.#settle(false, error)
      }
    } else if (this.stage === 'running') {
      this.runtime.driver.tasks[this.id] = undefined
      kernel.finish(this.id, this.#succeeded, now)
      this.#settle(this.#succeeded, this.#outcome)
    } else if (this.stage === 'abandoned') {
      this.stage = 'over'
      this.target!.callers.abandoned.delete(this)
      kernel.retire(this.target!.id, this.caller?.id ?? HOST)
    }
  }

  #admit(kernel: Kernel, now: number): void {
    const { runtime, path, method, from } = this
    const to = rootOf(path)
    const target = (this.target = runtime.find(to))
    const key = (this.#key = to === path ? method : methodKey(method, path))
    runtime.observer?.({ type: 'call', id: this.number, from, to, method: key, args: this.args })

    const { manners, manager } = runtime
    this.#manner = this.isTrusted ? manners.Trusted : manners.Plain
    if (target) {
      target.followQueueTimeout()
      if (target === manager?.seat) this.#manner = manager.screen(this) ?? this.#manner
      if (!this.isTrusted && !target.exposes(method, key)) this.#manner = manners.Unlisted
    }
    const id = kernel.call(
      this.caller?.id ?? HOST,
      target?.id ?? HOST,
      runtime.names.id(key),
      this.#manner,
      now,
    )
    if (id < 0) throw callFailure(-id, from, to, method, key, target)
    this.id = id
    this.stage = 'queued'
    this.#mayWait = ++target!.callers.admitted > 1 || target!.state !== 'active' || this.isTrusted
    runtime.driver.tasks[id] = this
    if (target!.topics.size) emitQueue(target!)
  }

  run(): void {
    const target = this.target!
    const { callers } = target
    this.stage = 'running'
    this.runtime.observer?.({ type: 'run', id: this.number })
    if (this.#manner !== this.runtime.manners.Turnless) callers.add(this)
    callers.onStack = this
    try {
      const result = this.#dispatch(target)
      if (isThenable(result)) return this.#await(result)
      this.#keep(true, result)
    } catch (error) {
      this.#keep(false, error)
    } finally {
      callers.onStack = undefined
    }
    // Behind whatever the method asked for, which so counts as asked during the call.
    this.runtime.driver.submit(this)
  }

  #await(work: PromiseLike<unknown>): void {
    this.#work = work
    Promise.resolve(work).then(this.end.bind(this, true), this.end.bind(this, false))
  }

  #dispatch(target: Seat): unknown {
    if (this.body) return this.body()
    // The list may have changed since the call was queued, above all by the plugin's activation.
    if (this.#mayWait && !target.exposes(this.method, this.#key))
      throw notExposed('call method', this.method, this.from, target)
    if (this.#key !== this.method) {
      const prepare = target.preparedService(this.#key)
      if (prepare) return this.#dispatchAfter(prepare(), target)
      if (!target.methods.includes(this.#key)) this.#checkBareGrant(target)
    }
    return target.overrides
      ? dispatchThroughQueue(this)
      : target.dispatch.callPluginMethod(this.method, this.args)
  }

  /** A plugin may ignore the path, so a grant for one of its services must not reach its own methods. */
  #checkBareGrant(target: Seat): void {
    const { runtime, caller, method } = this
    if (!caller || this.isTrusted) return
    if (runtime.driver.kernel.allows(core().Right.Call, caller.id, target.id, runtime.names.id(method)))
      return
    throw callFailure(runtime.faults.NotGranted, this.from, target.name, method, method)
  }

  #dispatchAfter(preparation: Promise<unknown>, target: Seat): Promise<unknown> {
    this.#mayWait = true
    return preparation.then(() => target.callers.as(this, () => this.#dispatch(target)))
  }

  /** The method has ended, or never will. */
  end(succeeded: boolean, outcome: unknown): void {
    if (this.#hasEnded) return
    this.#keep(succeeded, outcome)
    this.runtime.driver.submitNow(this)
  }

  #keep(succeeded: boolean, outcome: unknown): void {
    this.#hasEnded = true
    this.#succeeded = succeeded
    this.#outcome = outcome
    this.#work = undefined
  }

  resume(): void {
    this.target!.callers.add(this)
    this.onResume?.()
    this.onResume = undefined
  }

  fail(fault: Fault, runsOn: boolean): void {
    const target = this.target!
    const reason = callFailure(fault, this.from, target.name, this.method, this.#key, target)
    this.#settle(false, reason)
    if (runsOn) this.abandon()
    this.abort(reason)
    if (fault === this.runtime.faults.Timeout) {
      const message = `Call ${this.#key} of "${target.name}" from "${this.from}" timed out.`
      this.runtime.diagnostics.mention({ code: 'TIMEOUT', plugin: target.name, message })
    }
  }

  /** Notes that the method runs on though the call has failed. The kernel must be counting it so. */
  abandon(): void {
    this.stage = 'abandoned'
    this.target!.callers.abandoned.add(this)
    if (this.#work) collected.register(this.#work, this)
    this.#work = undefined
  }

  /** Whether the method has returned or thrown. */
  get hasEnded(): boolean {
    return this.#hasEnded
  }

  #settle(succeeded: boolean, outcome: unknown): void {
    const { target, stage } = this
    this.stage = 'over'
    this.id = -1
    if (succeeded) this.#resolve(outcome)
    else this.#reject(outcome)
    this.runtime.observer?.({ type: 'settle', id: this.number, ok: succeeded, value: outcome })
    if (stage === 'new') return
    target!.callers.admitted--
    if (this.onResume) {
      if (this.#hasEnded) target!.callers.parked.delete(this)
      this.onResume()
    }
    target!.callers.remove(this)
    if (stage === 'running' && target!.overrides) letContinue(target!)
    if (target!.topics.size) emitQueue(target!)
  }
}
