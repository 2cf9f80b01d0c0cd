import type { Fault, Kernel, Manner } from '../../wasm/generated/glue.js'
import { isThenable } from '../driver/diagnostics.js'
import type { Task } from '../driver/driver.js'
import { HOST } from '../driver/names.js'
import { CallExtras } from '../records/call-extras.js'
import type { CallRecord } from '../records/call-record.js'
import { callOf } from '../records/keys.js'
import { methodKey, rootOf } from '../../common/paths.js'
import type { PluginRequest } from '../types/profile.js'
import { dispatch } from './dispatch.js'
import type { PluginRecord, Runtime } from './runtime.js'
import { callFailure } from './wording.js'

/** A promise that has been collected can never settle, so the method that waits on it is over. */
const collected = new FinalizationRegistry<Call>((call) => call.end(false, undefined))

/** One call: its arguments, its promise, and the running of its method when the kernel says so. */
export class Call implements CallRecord, Task {
  // Declared only, so that they are not written twice.
  declare readonly runtime: Runtime
  declare readonly caller: PluginRecord | undefined
  declare readonly path: string
  declare readonly method: string
  declare readonly args: unknown[]
  declare readonly number: number
  target: PluginRecord | undefined
  id = -1
  earlier: CallRecord | undefined
  later: CallRecord | undefined
  stage: CallRecord['stage'] = 'new'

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

  constructor(
    runtime: Runtime,
    caller: PluginRecord | undefined,
    path: string,
    method: string,
    args: unknown[],
  ) {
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

  get key(): string {
    return this.path === this.target?.name ? this.method : methodKey(this.method, this.path)
  }

  get extras(): CallExtras {
    return (this.#extras ??= new CallExtras())
  }

  get isTrusted(): boolean {
    return this.#extras?.isTrusted === true
  }

  get isGivenUp(): boolean {
    return this.#extras?.aborter.isAborted === true
  }

  get hasEnded(): boolean {
    return this.#succeeded !== undefined
  }

  /** The signal is hidden from what is sent on, and made only if it is read. */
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

  cancel(): void {
    this.runtime.driver.post((kernel, now) => {
      if (this.id >= 0) kernel.abort(this.id, now)
    })
  }

  isTimeless(): boolean {
    const isAlone = this.stage === 'running' && this.target?.callers.admitted === 1
    return isAlone && this.#manner !== this.runtime.manners.Prompt
  }

  enter(kernel: Kernel, now: number): void {
    const { stage, target } = this
    if (stage === 'new') {
      try {
        this.#admit(kernel, now)
      } catch (error) {
        this.#settle(false, error)
      }
    } else if (stage === 'running') {
      const succeeded = this.#succeeded === true
      this.runtime.driver.tasks[this.id] = undefined
      kernel.finish(this.id, succeeded, now)
      this.#settle(succeeded, this.#outcome)
    } else if (stage === 'abandoned' && target) {
      this.stage = 'over'
      target.callers.abandoned.delete(this)
      kernel.retire(target.id, this.caller?.id ?? HOST)
    }
  }

  #admit(kernel: Kernel, now: number): void {
    const { runtime, path, method, from, isTrusted } = this
    const target = (this.target = runtime.reach(path))
    const to = target?.name ?? rootOf(path)
    const { key } = this
    runtime.observer?.({ type: 'call', id: this.number, from, to, method: key, args: this.args })

    const { manners, manager } = runtime
    const skipsQueue = this.#extras?.skipsQueue
    this.#manner = skipsQueue ? manners.Turnless : isTrusted ? manners.Trusted : manners.Plain
    if (target) {
      target.followQueueTimeout()
      if (target === manager?.record) this.#manner = manager.screen(this) ?? this.#manner
      if (!isTrusted && !target.exposes(method, key)) this.#manner = manners.Unlisted
    }
    const id = kernel.call(
      // No manner is both trusted and turnless, but the host needs no grant.
      skipsQueue && isTrusted ? HOST : (this.caller?.id ?? HOST),
      target?.id ?? HOST,
      runtime.names.id(key),
      this.#manner,
      now,
    )
    if (id < 0 || !target) throw callFailure(-id, from, to, method, key, target)
    this.id = id
    this.stage = 'queued'
    this.#mayWait = ++target.callers.admitted > 1 || target.state !== 'active' || isTrusted
    runtime.driver.tasks[id] = this
    target.pending?.add(this)
    if (target.topics.size) this.runtime.behaviour.queueChanged(target)
  }

  run(): void {
    const { target } = this
    if (!target) return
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
    // Finish after the calls that the method made, so that they count as this caller's.
    this.runtime.driver.submit(this)
  }

  #await(work: PromiseLike<unknown>): void {
    this.#outcome = work
    Promise.resolve(work).then(this.end.bind(this, true), this.end.bind(this, false))
  }

  /** `endSoon`, from the top of a task or microtask. */
  end(succeeded: boolean, outcome: unknown): void {
    if (this.hasEnded) return
    this.#keep(succeeded, outcome)
    this.runtime.driver.submitNow(this)
  }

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
    this.target?.callers.add(this)
    const { extras } = this
    extras.onResume?.()
    extras.onResume = undefined
  }

  fail(fault: Fault, runsOn: boolean): void {
    const { target } = this
    if (!target) return
    const reason = callFailure(fault, this.from, target.name, this.method, this.key, target)
    this.#settle(false, reason)
    if (runsOn) this.abandon()
    // A dialog may stay open for ever after its prompt is withdrawn, and acts for nobody.
    if (runsOn && this.#manner === this.runtime.manners.Prompt) this.endSoon(false, undefined)
    this.extras.aborter.abort(reason)
    if (fault === this.runtime.faults.Timeout) {
      const message = `Call ${this.key} of "${target.name}" from "${this.from}" timed out.`
      this.runtime.diagnostics.mention({ code: 'TIMEOUT', plugin: target.name, message })
    }
  }

  abandon(): void {
    this.stage = 'abandoned'
    this.target?.callers.abandoned.add(this)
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
    if (stage === 'new' || !target) return
    target.callers.admitted--
    target.pending?.delete(this)
    if (this.#extras?.onResume) {
      if (this.hasEnded) target.callers.parked.delete(this)
      this.#extras.onResume()
    }
    target.callers.remove(this)
    if (stage === 'running') target.overrides?.afterCall()
    if (target.topics.size) this.runtime.behaviour.queueChanged(target)
  }
}
