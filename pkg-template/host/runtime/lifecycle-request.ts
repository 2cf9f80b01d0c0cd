import { failure } from '../../common/errors.js'
import type { Fault, Kernel, Wish } from '../../wasm/generated/glue.js'
import { core } from '../../wasm/load.js'
import type { Input, Task } from '../driver/driver.js'
import { HOST } from '../driver/names.js'
import type { Party } from '../records/call-record.js'
import type { Hooks, PluginRecord, Runtime } from './runtime.js'
import { disposed, notGranted, transitionFailure } from './wording.js'

/** Runs the hooks for the kernel's request `id`, and gives it the verdict unless the request is over by then. */
export async function consult(subject: PluginRecord, id: number, hooks: Hooks): Promise<void> {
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

function unanswered({ name }: PluginRecord): Error {
  return failure(
    'TIMEOUT',
    `The host's permission hooks did not answer about "${name}" in time (promptTimeout).`,
  )
}

/** Asks the kernel to start or stop a plugin. */
export class LifecycleRequest implements Input, Task {
  /** Settles with the start or stop. */
  readonly done: Promise<void>
  /** Asked first, unless there is nothing to do. */
  readonly hooks: Hooks | undefined
  resolve!: () => void
  #reject!: (reason: unknown) => void
  readonly #runtime: Runtime
  readonly #asker: Party | undefined
  readonly #name: string
  readonly #wish: Wish
  #subject: PluginRecord | undefined

  /** Without an `asker`, it is the host's. */
  constructor(runtime: Runtime, name: string, wish: Wish, asker?: Party, hooks?: Hooks) {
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
    const asker = this.#asker?.name ?? 'manager'
    const subject = this.#subject
    const isStop = this.#wish === core().Wish.Stop
    if (fault === faults.Disposed) {
      this.#reject(disposed())
    } else if (fault === faults.NotRegistered || !subject) {
      if (isStop) this.resolve()
      else
        this.#reject(
          failure('NOT_REGISTERED', `Cannot active plugin ${name} because it's not registered yet`),
        )
    } else if (fault === faults.NotGranted) {
      this.#reject(notGranted(asker, `activate "${name}"`, `activate:${name}`))
    } else if (fault === faults.TooManyCalls) {
      const message = `Plugin "${asker}" is waiting for too many activations and deactivations.`
      this.#reject(failure('LIMIT_EXCEEDED', message))
    } else if (fault === faults.Timeout) {
      this.#reject(unanswered(subject))
    } else if (isStop && fault === faults.Deactivated) {
      this.resolve()
    } else {
      this.#reject(transitionFailure(fault, subject, 'activate'))
    }
  }
}

/** Starts a plugin for the host, without asking the hooks. */
export function start(runtime: Runtime, name: string): Promise<void> {
  return new LifecycleRequest(runtime, name, core().Wish.Start).done
}

/** Stops a plugin for the host, without asking the hooks. A `deactivate` that fails is only reported. */
export function stop(runtime: Runtime, name: string): Promise<void> {
  const record = runtime.find(name)
  return new LifecycleRequest(runtime, name, core().Wish.Stop).done.catch((error) => {
    if (!runtime.driver.isDisposed) record?.hookFailed(error)
  })
}
