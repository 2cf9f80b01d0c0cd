import type { Fault, Kernel, Manner } from '../../wasm/generated/glue.js'
import { callOf } from '../internals.js'
import type { PluginRequest } from '../types/profile.js'
import { CallExtras } from './call-extras.js'
import { isThenable } from './diagnostics.js'
import { dispatch } from './dispatch.js'
import type { Input, Task } from './driver.js'
import { HOST } from './names.js'
import { emitQueue, letContinue, showRequest } from './old-queue.js'
import { methodKey, rootOf } from './paths.js'
import type { Runtime } from './runtime.js'
import type { Seat } from './seat.js'
import { callFailure } from './wording.js'

/** A promise that has been collected can never settle, so the method that waits on it is over. */
const collected = new FinalizationRegistry<Call>((call) => call.end(false, undefined))

/** One call: its arguments, its promise, and the running of its method when the kernel says so. */
export class Call implements Input, Task {
  // Declared only, so that they are not written twice.
  declare readonly runtime: Runtime
  /** Absent for the host. */
  declare readonly caller: Seat | undefined
  declare readonly path: string
  declare readonly method: string
  declare readonly args: unknown[]
  declare readonly number: number
  target: Seat | undefined
  /** The kernel's id for it, while the kernel has it. */
  id = -1
  /** Its neighbours among the target's running calls. */
  earlier: Call | undefined
  later: Call | undefined
  stage: 'new' | 'queued' | 'running' | 'abandoned' | 'over' = 'new'

  #manner: Manner = 0
  #resolve!: (value: unknown) => void
  #reject!: (reason: unknown) => void
  /** Unset if it runs in the step in which it was admitted, and its method was found to be exposed. */
  #mayWait = true
  /** Absent until the method has returned or thrown. */
  #succeeded: boolean | undefined
  /** What it returned or threw. Before that, its promise, unless the call is abandoned. */
  #outcome: unknown
  #extras: CallExtras | undefined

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

  /** The method's name within its plugin, which differs for that of a service. */
  get key(): string {
    return this.path === this.target?.name ? this.method : methodKey(this.method, this.path)
  }

  /** Made on first use. */
  get extras(): CallExtras {
    return (this.#extras ??= new CallExtras())
  }

  /** Whether the engine makes it, on the caller's behalf. */
  get isTrusted(): boolean {
    return this.#extras?.isTrusted === true
  }

  /** Whether it has failed, or its caller has gone. Its method may be running all the same. */
  get isGivenUp(): boolean {
    return this.#extras?.aborter.isAborted === true
  }

  /** Whether the method has returned or thrown. */
  get hasEnded(): boolean {
    return this.#succeeded !== undefined
  }

  /** Plain data, as connectors send it on. The signal is hidden from that, and made only if it is read. */
  get request(): PluginRequest {
    const { extras } = this
    if (!extras.request) {
      extras.request = { from: this.from, path: this.path }
      Object.defineProperty(extras.request, 'signal', { get: () => this.signal })
      Object.defineProperty(extras.request, callOf, { value: this })
    }
    return extras.request
  }

  get signal(): AbortSignal {
    return this.extras.aborter.signal
  }

  /** `send` for a call that the engine makes itself, with no grant or limit. `body` runs in place of the method. */
  sendTrusted(body?: () => unknown): Promise<unknown> {
    Object.assign(this.extras, { isTrusted: true, body })
    return this.send()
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
      kernel.finish(this.id, this.#succeeded!, now)
      this.#settle(this.#succeeded!, this.#outcome)
    } else if (this.stage === 'abandoned') {
      this.stage = 'over'
      this.target!.callers.abandoned.delete(this)
      kernel.retire(this.target!.id, this.caller?.id ?? HOST)
    }
  }

  #admit(kernel: Kernel, now: number): void {
    const { runtime, path, method, from, isTrusted } = this
    const target = (this.target = runtime.reach(path))
    const to = target?.name ?? rootOf(path)
    const { key } = this
    runtime.observer?.({ type: 'call', id: this.number, from, to, method: key, args: this.args })

    const { manners, manager } = runtime
    this.#manner = isTrusted ? manners.Trusted : manners.Plain
    if (target) {
      target.followQueueTimeout()
      if (target === manager?.seat) this.#manner = manager.screen(this) ?? this.#manner
      if (!isTrusted && !target.exposes(method, key)) this.#manner = manners.Unlisted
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
    this.#mayWait = ++target!.callers.admitted > 1 || target!.state !== 'active' || isTrusted
    runtime.driver.tasks[id] = this
    target!.pending?.add(this)
    if (target!.topics.size) emitQueue(target!)
  }

  run(): void {
    const target = this.target!
    const { callers } = target
    this.stage = 'running'
    this.runtime.observer?.({ type: 'run', id: this.number })
    if (this.#manner !== this.runtime.manners.Turnless) callers.add(this)
    // A call that was sent ahead of its turn may have its answer already.
    if (this.hasEnded) return this.runtime.driver.submit(this)
    const body = this.#extras?.body
    if (!body && target.shortcut?.take(this)) return
    callers.onStack = this
    try {
      const result = body ? body() : dispatch(this, target, this.#mayWait)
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
    this.#outcome = work
    Promise.resolve(work).then(this.end.bind(this, true), this.end.bind(this, false))
  }

  /** The method has ended, or never will. */
  end(succeeded: boolean, outcome: unknown): void {
    if (this.hasEnded) return
    this.#keep(succeeded, outcome)
    this.runtime.driver.submitNow(this)
  }

  /** `end`, from anywhere on the stack. */
  endSoon(succeeded: boolean, outcome: unknown): void {
    if (this.hasEnded) return
    this.#keep(succeeded, outcome)
    this.runtime.driver.submit(this)
  }

  #keep(succeeded: boolean, outcome: unknown): void {
    this.#succeeded = succeeded
    this.#outcome = outcome
  }

  resume(): void {
    this.target!.callers.add(this)
    const { extras } = this
    extras.onResume?.()
    extras.onResume = undefined
  }

  fail(fault: Fault, runsOn: boolean): void {
    const target = this.target!
    const reason = callFailure(fault, this.from, target.name, this.method, this.key, target)
    this.#settle(false, reason)
    if (runsOn) this.abandon()
    this.extras.aborter.abort(reason)
    if (fault === this.runtime.faults.Timeout) {
      const message = `Call ${this.key} of "${target.name}" from "${this.from}" timed out.`
      this.runtime.diagnostics.mention({ code: 'TIMEOUT', plugin: target.name, message })
    }
  }

  /** Notes that the method runs on though the call has failed. The kernel must be counting it so. */
  abandon(): void {
    this.stage = 'abandoned'
    this.target!.callers.abandoned.add(this)
    if (this.hasEnded || !this.#outcome) return
    collected.register(this.#outcome as object, this)
    this.#outcome = undefined
  }

  #settle(succeeded: boolean, outcome: unknown): void {
    const { target, stage } = this
    this.stage = 'over'
    this.id = -1
    if (succeeded) this.#resolve(outcome)
    else this.#reject(outcome)
    this.runtime.observer?.({ type: 'settle', id: this.number, ok: succeeded, value: outcome })
    this.#extras?.onSettled?.()
    if (stage === 'new') return
    target!.callers.admitted--
    target!.pending?.delete(this)
    if (this.#extras?.onResume) {
      if (this.hasEnded) target!.callers.parked.delete(this)
      this.#extras.onResume()
    }
    target!.callers.remove(this)
    if (stage === 'running' && target!.overrides) {
      showRequest(target!)
      letContinue(target!)
    }
    if (target!.topics.size) emitQueue(target!)
  }
}
