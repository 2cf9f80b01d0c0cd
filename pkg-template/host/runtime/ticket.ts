import type { Fault, Kernel, Wish } from '../../wasm/generated/glue.js'
import { core } from '../../wasm/load.js'
import { failure } from '../errors.js'
import type { Input, Task } from './driver.js'
import { HOST } from './names.js'
import type { Runtime } from './runtime.js'
import type { Seat } from './seat.js'
import { disposed, notGranted, transitionFailure } from './wording.js'

/** The host's hooks for one ticket. They resolve to allow it, and reject with the reason to refuse it. */
export type Hooks = (subject: Seat) => Promise<void>

/** Runs the hooks for the kernel's ticket `id`, and gives it the verdict unless the ticket is over by then. */
export async function consult(subject: Seat, id: number, hooks: Hooks): Promise<void> {
  const { driver, faults } = subject.runtime
  const task = (driver.tasks[id] ??= {
    resolve() {},
    fail(fault) {
      if (fault === faults.Timeout) subject.failure = unanswered(subject)
    },
  })
  let refused: { reason: unknown } | undefined
  try {
    await hooks(subject)
  } catch (reason) {
    refused = { reason }
  }
  driver.post((kernel, now) => {
    if (driver.tasks[id] !== task) return
    if (refused) subject.failure = refused.reason
    kernel.finish(id, !refused, now)
  })
}

function unanswered({ name }: Seat): Error {
  return failure(
    'TIMEOUT',
    `The host's permission hooks did not answer about "${name}" in time (promptTimeout).`,
  )
}

/** A wish that a plugin start or stop, made from JavaScript. */
export class Ticket implements Input, Task {
  /** Settles with the start or stop. */
  readonly done: Promise<void>
  /** Asked first, unless there is nothing to do. */
  readonly hooks: Hooks | undefined
  resolve!: () => void
  #reject!: (reason: unknown) => void
  readonly #runtime: Runtime
  readonly #asker: Seat | undefined
  readonly #name: string
  readonly #wish: Wish
  #subject: Seat | undefined

  /** Without an `asker`, it is the host's. */
  constructor(runtime: Runtime, name: string, wish: Wish, asker?: Seat, hooks?: Hooks) {
    this.#runtime = runtime
    this.#asker = asker
    this.#name = name
    this.#wish = wish
    this.hooks = hooks
    this.done = new Promise((resolve, reject) => {
      this.resolve = resolve
      this.#reject = reject
    })
    const arrival = wish === core().Wish.Start && runtime.handovers.arrival(name)
    if (arrival) void arrival.then(() => runtime.driver.submit(this))
    else runtime.driver.submit(this)
  }

  enter(kernel: Kernel, now: number): void {
    const subject = (this.#subject = this.#runtime.find(this.#name))
    const id = kernel.request(this.#asker?.id ?? HOST, subject?.id ?? HOST, this.#wish, !!this.hooks, now)
    if (id < 0) this.fail(-id)
    else this.#runtime.driver.tasks[id] = this
  }

  fail(fault: Fault): void {
    const { faults } = this.#runtime
    const name = this.#name
    const isStop = this.#wish === core().Wish.Stop
    if (fault === faults.Disposed) {
      this.#reject(disposed())
    } else if (fault === faults.NotRegistered) {
      if (isStop) this.resolve()
      else
        this.#reject(
          failure('NOT_REGISTERED', `Cannot active plugin ${name} because it's not registered yet`),
        )
    } else if (fault === faults.NotGranted) {
      this.#reject(notGranted(this.#asker!.name, `activate "${name}"`, `activate:${name}`))
    } else if (fault === faults.TooManyCalls) {
      const message = `Plugin "${this.#asker!.name}" is waiting for too many activations and deactivations.`
      this.#reject(failure('LIMIT_EXCEEDED', message))
    } else if (fault === faults.Timeout) {
      this.#reject(unanswered(this.#subject!))
    } else if (isStop && fault === faults.Deactivated) {
      this.resolve()
    } else {
      this.#reject(transitionFailure(fault, this.#subject!, 'activate'))
    }
  }
}
