import { checkStack } from '../../common/stack.js'
import type { Fault, Kernel } from '../../wasm/generated/glue.js'
import { core } from '../../wasm/load.js'
import { Clock } from './clock.js'

/** Something to tell the kernel. */
export interface Input {
  /** Runs on an empty stack, with no effect waiting. */
  enter(kernel: Kernel, now: number): void
  /** Whether no clock can start or stop through it. Reading the time is a tenth of a call's cost. */
  isTimeless?(): boolean
}

/** The JavaScript half of one of the kernel's tasks. */
export interface Task {
  run?(): void
  resume?(): void
  resolve?(): void
  /** `runsOn` is set for a call whose method has yet to end. */
  fail(fault: Fault, runsOn: boolean): void
}

/** What the driver leaves to its owner. */
export interface Handlers {
  /** An effect that names plugins. */
  effect(kind: number, task: number, detail: number, subject: Uint32Array): void
  /** The inbox is empty, and no effect waits. */
  idle(): void
  /** A handler threw, which only a fault of the engine's own can cause. */
  crashed(error: unknown): void
}

// An effect comes as one number, which costs no allocation: see `poll` in the kernel's bindings.
const kindOf = (effect: number) => effect & 15
const detailOf = (effect: number) => (effect >> 4) & 31
const taskOf = (effect: number) => effect >> 9

const resolved = Promise.resolve()
let disposedKernel: Kernel | undefined

/**
 * Feeds the kernel and carries out its effects.
 *
 * Inputs wait in an inbox that a microtask empties. So the kernel is never entered on a plugin's stack, which may
 * be about to overflow, and no plugin's code runs beneath a wasm frame.
 */
export class Driver {
  kernel: Kernel = new (core().Kernel)()
  /** By the kernel's task id. */
  readonly tasks: (Task | undefined)[] = []
  readonly clock = new Clock((pausedSince) => this.#tick(pausedSince))
  readonly #kinds = core().EffectKind
  readonly #handlers: Handlers
  readonly #inbox: (Input | undefined)[] = []
  #waiting = 0
  #now = 0
  #isDue = false
  #hasTicked = false

  constructor(handlers: Handlers) {
    this.#handlers = handlers
  }

  /** Gives the kernel an input soon, after those before it. */
  submit(input: Input): void {
    // Scheduled first: if this overflows the stack, the input is not left behind to run unheard.
    this.schedule()
    this.#inbox[this.#waiting++] = input
  }

  /** `submit` for a plain function. */
  post(enter: Input['enter']): void {
    this.submit({ enter })
  }

  /** `submit` from the top of a task or microtask, where there is no need to wait for another. */
  submitNow(input: Input): void {
    this.#inbox[this.#waiting++] = input
    if (!this.#isDue) this.#drain()
  }

  /** Sees that waiting effects are carried out soon. */
  schedule(): void {
    if (this.#isDue) return
    void resolved.then(this.#drain)
    this.#isDue = true
  }

  /** The kernel, for a question that cannot wait. Throws here, not inside wasm, if the stack is nearly full. */
  direct(): Kernel {
    checkStack()
    return this.kernel
  }

  /** Calls `onTime` after `span` ms, unless the engine is disposed first. Returns what stops it. */
  delay(span: number, onTime: () => void): () => void {
    return this.#timedTask((kernel, now) => kernel.delay(span, now), onTime)
  }

  /** Stops the clocks of what waits for a plugin, or all for the host. Returns what starts them again. */
  holdClocks(plugin: number): () => void {
    return this.#timedTask(
      (kernel, now) => kernel.waitForPerson(plugin, now),
      () => {},
    )
  }

  /** `holdClocks` until `work` has settled. */
  async whilePersonDecides<T>(plugin: number, work: PromiseLike<T> | (() => PromiseLike<T> | T)): Promise<T> {
    const release = this.holdClocks(plugin)
    try {
      return await (typeof work === 'function' ? work() : work)
    } finally {
      release()
    }
  }

  #timedTask(begin: (kernel: Kernel, now: number) => number, onTime: () => void): () => void {
    let id = -1
    let isStopped = false
    const task: Task = { resolve: () => isStopped || onTime(), fail() {} }
    this.post((kernel, now) => {
      if (!isStopped && (id = begin(kernel, now)) >= 0) this.tasks[id] = task
    })
    return () => {
      isStopped = true
      if (id < 0) return
      this.post((kernel, now) => {
        if (this.tasks[id] !== task) return
        this.tasks[id] = undefined
        kernel.finish(id, true, now)
      })
    }
  }

  /** Whether a promise settles within `span` ms. Zero is until the event loop turns. */
  within(span: number, promise: Promise<unknown>): Promise<boolean> {
    return new Promise((resolve) => {
      const stop = this.delay(span, () => resolve(false))
      const settled = () => {
        stop()
        resolve(true)
      }
      promise.then(settled, settled)
    })
  }

  /** Fails all that is pending, and frees the kernel. One shared, disposed kernel refuses whatever comes later. */
  dispose(): Promise<void> {
    return new Promise((resolve) => {
      this.post((kernel, now) => kernel.dispose(now))
      this.post((kernel) => {
        if (!disposedKernel) (disposedKernel = new (core().Kernel)()).dispose(0)
        this.kernel = disposedKernel
        kernel.free()
        this.clock.stop()
        resolve()
      })
    })
  }

  /** Whether the kernel has been freed. */
  get isDisposed(): boolean {
    return this.kernel === disposedKernel
  }

  #tick(pausedSince?: number): void {
    this.#hasTicked = true
    const enter = (kernel: Kernel, now: number) => {
      if (pausedSince !== undefined) kernel.paused(pausedSince, now)
      kernel.tick(now)
    }
    this.submitNow({ enter })
  }

  readonly #drain = (): void => {
    this.#isDue = true
    const inbox = this.#inbox
    this.carryOutEffects()
    for (let next = 0; next < this.#waiting; next++) {
      const input = inbox[next]
      if (!input) continue
      inbox[next] = undefined
      if (!input.isTimeless?.()) this.#now = this.clock.now()
      try {
        input.enter(this.kernel, this.#now)
      } catch (error) {
        this.#handlers.crashed(error)
      }
      this.carryOutEffects()
    }
    if (this.#waiting > 1024) inbox.length = 0
    this.#waiting = 0
    this.#isDue = false
    this.clock.wakeBy(this.kernel.nextDeadline(), this.#hasTicked)
    this.#hasTicked = false
    this.#handlers.idle()
  }

  /** Does what the kernel has asked for so far. Only an input that cannot wait for the inbox need call this. */
  carryOutEffects(): void {
    for (let effect; (effect = this.kernel.poll());) {
      try {
        this.#carryOut(kindOf(effect), taskOf(effect), detailOf(effect))
      } catch (error) {
        this.#handlers.crashed(error)
      }
    }
  }

  #carryOut(kind: number, id: number, detail: number): void {
    const kinds = this.#kinds
    const task = this.tasks[id]
    if (kind === kinds.Run) {
      task?.run?.()
    } else if (kind === kinds.Resume) {
      task?.resume?.()
    } else if (kind <= kinds.Abandon) {
      this.tasks[id] = undefined
      if (kind === kinds.Resolve) task?.resolve?.()
      else task?.fail(detail, kind === kinds.Abandon)
    } else {
      this.#handlers.effect(kind, id, detail, this.kernel.subject())
    }
  }
}
