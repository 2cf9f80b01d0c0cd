import { describe, failure, type ErrorCode } from '../../common/errors.js'
import { isObject } from '../../common/values.js'
import type { Fetches } from '../network/fetches.js'
import type { View, ViewContext } from '../views/view.js'
import { toArguments } from './arguments.js'
import { encode, type Packet } from './codec.js'
import { packaged } from './internals.js'
import { prepare } from './launch.js'
import { faultError, formatSize, limitBehind, placeIn } from './limits.js'
import { createLog } from './log.js'
import { errorText, fitsIn, readMessage } from './messages.js'
import type { NamespaceContext } from './namespaces.js'
import type { Script } from './options.js'
import type {
  Fault,
  FromScript,
  Input,
  LogLevel,
  Result,
  Runner,
  ToScript,
  Turn,
  ViewKind,
} from './protocol.js'
import { Queue } from './queue.js'
import { Services } from './services.js'
import { unpackedSize, waitingSize } from './size.js'
import { Timers } from './timers.js'
import { watchViewport } from './viewport.js'

/** A view's messages are dropped while its script is this many turns behind. */
const MAX_BACKLOG = 10_000
/** In a second. A script must not get round `limits.log` by throwing. */
const MAX_REPORTS = 100

/** The messages that are the engine's business. */
export type ForEngine = Extract<
  FromScript,
  [type: 'result' | 'call' | 'on' | 'off' | 'emit' | 'expose', ...unknown[]]
>

/** What a session needs of its plugin. */
export interface SessionOwner {
  hear(message: ForEngine): void
  /** The script has been stopped, after it had started. */
  lost(cause: Error): void
  waitForUser: NamespaceContext['waitForUser']
  report(code: ErrorCode, message: string, cause?: unknown): void
  keys: ViewContext['keys']
}

interface Waiter {
  resolve(): void
  reject(cause: unknown): void
}

function toInput(message: ToScript): Input {
  if (message[0] !== 'call') return encode(message)
  const args = toArguments(message[3])
  return args ? ['call', message[1], message[2], args] : encode(message)
}

/** One run of a script, with the timers, log, storage and views that end with it. */
export class Session {
  readonly services: Services
  /** Why it is over, once it is. */
  endedBy?: Error
  /** Set by `start` if a module's top level awaits. It settles as that ends. */
  restOfTopLevel?: Promise<void>
  readonly #timers = new Timers((id) => this.send(['timer', id]))
  readonly #log: ReturnType<typeof createLog>
  #views = new Map<ViewKind, View>()
  #runner?: Runner
  #fetches?: Fetches
  /** Until its first turn has ended. */
  #starting?: Waiter
  /** From then on, while its top level awaits. */
  #awaiting?: Waiter
  /** What waits for a script that is still being loaded. */
  #early: Input[] = []
  /** The size of each input that the script has yet to finish with. */
  readonly #backlog = new Queue<number>()
  #backlogSize = 0
  #hearsDeactivation = false
  #onSaved?: () => void
  #unwatchViewport?: () => void
  #reports = { count: 0, until: 0 }

  constructor(
    private readonly script: Script,
    private readonly owner: SessionOwner,
  ) {
    const { profile, options, limits } = script
    this.services = new Services(script, () => !this.endedBy)
    const overflow = () =>
      this.#report(
        'LIMIT_EXCEEDED',
        `logged more than ${limits.log} characters in a second (limits.log); the rest is dropped`,
      )
    this.#log = createLog(profile.name, limits.log, overflow, options.onLog)
  }

  /** Resolves once the script's top level has run, up to its first `await`. */
  start(): Promise<void> {
    return new Promise((resolve, reject) => {
      this.#starting = { resolve, reject }
      this.#launch().catch((cause) => this.end(cause))
    })
  }

  /** Sends a message, or throws `NOT_CLONEABLE`. */
  send(message: ToScript): void {
    if (this.endedBy) return
    const input = toInput(message)
    if (this.#backlogSize > this.script.limits.backlog) return this.#fail({ limit: 'backlog' })
    const size = waitingSize(input)
    this.#backlog.push(size)
    this.#backlogSize += size
    if (this.#runner) this.#runner.deliver(input)
    else this.#early.push(input)
  }

  /** Sends news that nobody waits for, so a failure is a diagnostic. */
  notify(topic: string, args: unknown[]): void {
    try {
      this.send(['notice', topic, args])
    } catch (error) {
      this.#report('NOT_CLONEABLE', `missed a ${topic}: ${(error as Error).message}`, error)
    }
  }

  /** Resolves once its `onDeactivation` listeners have finished, or it is over. Gives nothing if it has none. */
  askToSave(): Promise<void> | undefined {
    if (!this.#hearsDeactivation || this.endedBy) return undefined
    return new Promise((resolve) => {
      this.#onSaved = resolve
      this.notify('deactivation', [])
    })
  }

  /** Stops the script and removes all that it had. A start under way rejects with `cause`. */
  end(cause: Error): void {
    this.endedBy ??= cause
    this.#runner?.stop()
    this.#timers.clearAll()
    this.#unwatchViewport?.()
    this.#onSaved?.()
    for (const view of this.#views.values()) view.dispose()
    this.#fetches?.close()
    this.#starting?.reject(cause)
    this.#awaiting?.reject(cause)
    this.#starting = this.#awaiting = undefined
  }

  async #launch(): Promise<void> {
    const { profile, options, allow } = this.script
    if (options[packaged]?.reearth) {
      this.#unwatchViewport = watchViewport((viewport) => this.notify('reearth.viewport', [viewport]))
    }
    if (options.placeView && typeof document !== 'undefined') {
      const { createViews } = await import('../views/views.js')
      this.#views = createViews({
        profile,
        title: profile.displayName ?? profile.name,
        rights: { network: profile.network, allow },
        place: options.placeView,
        keys: this.owner.keys,
        notify: (kind, type, args) => this.#hearView(kind, type, args),
        threw: (kind, problem) => this.#report('LISTENER_FAILED', `has a ${kind} that ${problem}`),
        fail: (kind, cause) =>
          this.#report('HOOK_FAILED', `has a ${kind} that the host failed to place: ${cause}`, cause),
      })
    }
    if (profile.network.length > 0) {
      const { Fetches } = await import('../network/fetches.js')
      this.#fetches = new Fetches(profile.network, this.script.limits.memory)
    }
    const run = await prepare(this.script, {
      hasViews: this.#views.size > 0,
      notify: (topic, args) => this.notify(topic, args),
      answer: (id, work) => this.#answer(id, work),
      waitForUser: this.owner.waitForUser,
      turn: (turn) => this.#finish(turn),
    })
    if (this.endedBy) return
    this.#runner = run()
    for (const input of this.#early.splice(0)) this.#runner.deliver(input)
  }

  #finish({ sent, fault, isAwaiting }: Turn): void {
    if (!this.#starting) this.#backlogSize -= this.#backlog.shift() ?? 0
    for (const item of sent) {
      if (this.endedBy) return
      try {
        const message = Array.isArray(item) ? item : readMessage(item)
        // Of a turn that failed only the log counts: half-done work must not look done.
        if (!fault || message[0] === 'log') this.#route(message, item)
      } catch (error) {
        this.#stop(
          failure(
            'BAD_MESSAGE',
            `The script "${this.script.profile.name}" sent a message that could not be handled: ${errorText(String(error))}`,
          ),
        )
      }
    }
    if (fault) this.#fail(fault)
    if (this.#starting || this.#awaiting) this.#followTopLevel(isAwaiting === true)
  }

  #followTopLevel(isAwaiting: boolean): void {
    if (!isAwaiting) {
      this.#awaiting?.resolve()
      this.#awaiting = undefined
    } else if (this.#starting) {
      this.restOfTopLevel = new Promise((resolve, reject) => (this.#awaiting = { resolve, reject }))
      // It may fail before anything has come to wait for it.
      this.restOfTopLevel.catch(() => {})
    }
    this.#starting?.resolve()
    this.#starting = undefined
  }

  #route(message: FromScript, item: Packet | Result): void {
    const size = () => (Array.isArray(item) ? 0 : unpackedSize(item))
    switch (message[0]) {
      case 'log':
        return this.#write(message[1], message[2])
      case 'timer':
        if (message[2] === undefined) return this.#timers.clear(message[1])
        this.#timers.set(message[1], message[2])
        return this.#timers.size > this.script.limits.timers ? this.#fail({ limit: 'timers' }) : undefined
      case 'ask': {
        const [, id, service, key, value] = message
        return void this.#answer(id, this.services.ask(service, key, value, size()))
      }
      case 'fetch':
        if (!this.#fetches) throw new TypeError('it has declared no domain to fetch from')
        return void this.#answer(message[1], this.#fetches.fetch(message[1], message[2], size()))
      case 'abort':
        return this.#fetches?.abort(message[1])
      case 'view':
        return this.#command(message, size())
      case 'deactivation':
        this.#hearsDeactivation = true
        return message[1] === 'saved' ? this.#onSaved?.() : undefined
      case 'uncaught': {
        const error = message[1] as Error
        if (this.#failIfLimit(error)) return
        return this.#report('LISTENER_FAILED', `threw${placeIn(error.stack)}: ${error}`, error)
      }
      default:
        if (message[0] === 'result' && !message[2] && this.#failIfLimit(message[3])) return
        this.owner.hear(message)
    }
  }

  /** Sends the outcome of `work` as the result with this id. */
  async #answer(id: number, work: PromiseLike<unknown>): Promise<void> {
    try {
      this.send(['result', id, true, await work])
    } catch (error) {
      this.send(['result', id, false, error])
    }
  }

  /** A fault in the host's `onLog` is not the script's. */
  #write(level: LogLevel, text: string): void {
    try {
      this.#log(level, text)
    } catch (cause) {
      this.#report('HOOK_FAILED', `logged a line that the host failed to take: ${describe(cause)}`, cause)
    }
  }

  #command([, kind, action, value]: Extract<FromScript, ['view', ...unknown[]]>, size: number): void {
    const view = this.#views.get(kind)
    if (!view) return
    if (action === 'post') view.post(value, size)
    else if (action === 'close') view.close()
    else if (action === 'update') view.update(value)
    else if (isObject(value) && typeof value.html === 'string') view.show(value.html, value)
    if (view.queuedSize > this.script.limits.memory) this.#fail({ limit: 'output' })
  }

  #hearView(kind: ViewKind, type: 'message' | 'close', args: unknown[]): void {
    if (type === 'message') {
      const problem = this.#whyNotTaken(args)
      if (problem) return this.#report('LIMIT_EXCEEDED', `${problem}, so one from its ${kind} was dropped`)
    }
    this.notify(`${kind}.${type}`, args)
  }

  #whyNotTaken(message: unknown[]): string | undefined {
    const { memory } = this.script.limits
    if (this.#backlog.length >= MAX_BACKLOG) return `is ${MAX_BACKLOG} messages behind`
    // Typed arrays that share one buffer cost the view nothing, and each would be copied for the script.
    if (!fitsIn(memory, message)) return `takes no message of more than ${formatSize(memory)} (limits.memory)`
    return undefined
  }

  /** QuickJS lets code catch a stack overflow. One that the script's own code did not catch stops it. */
  #failIfLimit(error: unknown): boolean {
    const limit = error instanceof Error && limitBehind(error)
    if (limit)
      this.#fail({ limit, error: { name: error.name, message: error.message, stack: error.stack ?? '' } })
    return Boolean(limit)
  }

  #fail({ limit, error }: Fault): void {
    const shown = error && {
      name: errorText(error.name),
      message: errorText(error.message),
      stack: errorText(error.stack),
    }
    this.#stop(faultError(this.script.profile.name, { limit, error: shown }, this.script.limits))
  }

  #stop(cause: Error): void {
    if (this.endedBy) return
    const hadStarted = !this.#starting && !this.#awaiting
    this.end(cause)
    if (hadStarted) this.owner.lost(cause)
  }

  #report(code: ErrorCode, what: string, cause?: unknown): void {
    const now = performance.now()
    if (now >= this.#reports.until) this.#reports = { count: 0, until: now + 1000 }
    if (++this.#reports.count > MAX_REPORTS) return
    this.owner.report(code, `The script "${this.script.profile.name}" ${what.replace(/\.$/, '')}.`, cause)
  }
}
