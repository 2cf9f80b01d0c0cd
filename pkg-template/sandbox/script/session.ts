import { describe, failure, type ErrorCode } from '../../host/errors.js'
import type { View } from '../views/view.js'
import { toArguments } from './arguments.js'
import { decode, encode, sizeOf } from './codec.js'
import { prepare } from './launch.js'
import { faultError, limitBehind, placeIn } from './limits.js'
import { createLog } from './log.js'
import type { Script } from './options.js'
import type { Fault, FromScript, Input, LogLevel, Runner, ToScript, Turn, ViewKind } from './protocol.js'
import { Services } from './services.js'
import { Timers } from './timers.js'

/** A view's messages are dropped while its script is this many turns behind. */
const MAX_BACKLOG = 10_000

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
  report(code: ErrorCode, message: string, cause?: unknown): void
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
  readonly #timers = new Timers((id) => this.send(['timer', id]))
  readonly #log: ReturnType<typeof createLog>
  #views = new Map<ViewKind, View>()
  #runner?: Runner
  #starting?: { resolve(): void; reject(cause: unknown): void }
  /** What waits for a script that is still being loaded. */
  #early: Input[] = []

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

  /** Resolves once the script's top level has run. */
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

  /** Stops the script and removes all that it had. A start under way rejects with `cause`. */
  end(cause: Error): void {
    this.endedBy ??= cause
    this.#runner?.stop()
    this.#timers.clearAll()
    for (const view of this.#views.values()) view.dispose()
    this.#starting?.reject(cause)
    this.#starting = undefined
  }

  async #launch(): Promise<void> {
    const { profile, options } = this.script
    if (options.placeView && typeof document !== 'undefined') {
      const { createViews } = await import('../views/views.js')
      this.#views = createViews({
        profile,
        title: profile.displayName ?? profile.name,
        network: profile.network,
        place: options.placeView,
        notify: (kind, type, args) => this.#hearView(kind, type, args),
        fail: (kind, cause) =>
          this.#report('HOOK_FAILED', `has a ${kind} that the host failed to place: ${cause}`, cause),
      })
    }
    const run = await prepare(this.script, {
      hasViews: this.#views.size > 0,
      notify: (topic, args) => this.notify(topic, args),
      turn: (turn) => this.#finish(turn),
    })
    if (this.endedBy) return
    this.#runner = run()
    for (const input of this.#early.splice(0)) this.#runner.deliver(input)
  }

  #finish({ sent, fault }: Turn): void {
    for (const item of sent) {
      if (this.endedBy) return
      try {
        const isPacked = !Array.isArray(item)
        const message = isPacked ? (decode(item.text, item.bytes) as FromScript) : item
        // Of a turn that failed only the log counts: half-done work must not look done.
        if (!fault || message[0] === 'log') this.#route(message, isPacked ? sizeOf(item) : 0)
      } catch (error) {
        this.#stop(
          failure(
            'BAD_MESSAGE',
            `The script "${this.script.profile.name}" sent a message that could not be handled: ${error}`,
            error,
          ),
        )
      }
    }
    if (fault) this.#fail(fault)
    this.#starting?.resolve()
    this.#starting = undefined
  }

  #route(message: FromScript, size: number): void {
    switch (message[0]) {
      case 'log':
        return this.#write(message[1], String(message[2]))
      case 'timer':
        if (message[2] === undefined) return this.#timers.clear(message[1])
        this.#timers.set(Number(message[1]), Number(message[2]))
        return this.#timers.size > this.script.limits.timers ? this.#fail({ limit: 'timers' }) : undefined
      case 'ask': {
        const [, id, service, key, value] = message
        const answer = (ok: boolean) => (result: unknown) => this.send(['result', Number(id), ok, result])
        return void this.services
          .ask(service, String(key), value, size)
          .then(answer(true))
          .catch(answer(false))
      }
      case 'view':
        return this.#command(message, size)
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
    else if (action === 'update') view.update(Object(value))
    else view.show(String(Object(value).html), Object(value))
    if (view.queuedSize > this.script.limits.memory) this.#fail({ limit: 'output' })
  }

  #hearView(kind: ViewKind, type: string, args: unknown[]): void {
    if (type === 'close' || this.#runner!.backlog < MAX_BACKLOG) this.notify(`${kind}.${type}`, args)
    else
      this.#report('LIMIT_EXCEEDED', `is ${MAX_BACKLOG} messages behind, so one from its ${kind} was dropped`)
  }

  /** QuickJS lets code catch a stack overflow. One that the script's own code did not catch stops it. */
  #failIfLimit(error: unknown): boolean {
    const limit = error instanceof Error && limitBehind(error)
    if (limit)
      this.#fail({ limit, error: { name: error.name, message: error.message, stack: error.stack ?? '' } })
    return Boolean(limit)
  }

  #fail(fault: Fault): void {
    this.#stop(faultError(this.script.profile.name, fault, this.script.limits))
  }

  #stop(cause: Error): void {
    if (this.endedBy) return
    const hadStarted = !this.#starting
    this.end(cause)
    if (hadStarted) this.owner.lost(cause)
  }

  #report(code: ErrorCode, what: string, cause?: unknown): void {
    this.owner.report(code, `The script "${this.script.profile.name}" ${what.replace(/\.$/, '')}.`, cause)
  }
}
