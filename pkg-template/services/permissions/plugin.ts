import { failure } from '../../common/errors.js'
import { OtherTabs } from '../../dom/tabs.js'
import { onStopped, Plugin, profileOf, promptSignal, release, report } from '../../host/internal.js'
import { UNKNOWN_CALLER } from '../../wire/envelope.js'
import { checkOptionNames } from '../options.js'
import { Answers, originOf, type RememberedAnswer, type Subject } from './answers.js'
import { showPrompt, type PermissionChoice, type PermissionQuestion } from './prompt.js'

/** Settings of a `PermissionPlugin`. */
export interface PermissionOptions {
  /** The IndexedDB database. Default: `mortise-permissions`. */
  database?: string
  /** Replaces the built-in dialog. It gets one question at a time, and must close when `signal` aborts. */
  prompt?: (question: PermissionQuestion, signal: AbortSignal) => Promise<PermissionChoice>
}

/** One `ask` that has no answer yet. */
interface Asking {
  from: string
  to: string
  controller: AbortController
}

/** No person answers more questions than this from one plugin. */
const MAX_WAITING = 100

/**
 * The `permissions` service: asks a person whether a call may go on, and remembers the answer on request.
 * It exposes no method, so no plugin can raise a prompt in another's name or read the answers.
 */
export class PermissionPlugin extends Plugin {
  readonly #answers: Answers
  readonly #tabs: OtherTabs<'changed'>
  readonly #prompt: NonNullable<PermissionOptions['prompt']>
  readonly #asking = new Set<Asking>()
  readonly #denied = new Set<string>()
  #lastRecall: Promise<boolean | undefined> = Promise.resolve(undefined)
  #lastTurn: Promise<unknown> = Promise.resolve()
  #stopListening?: () => void

  constructor(options: PermissionOptions = {}) {
    super({ name: 'permissions', methods: [] })
    checkOptionNames('A PermissionPlugin', options, ['database', 'prompt'])
    const { database = 'mortise-permissions', prompt = showPrompt } = options
    this.#answers = new Answers(database)
    this.#tabs = new OtherTabs(database)
    this.#prompt = prompt
  }

  /** @internal Frameworks wrap only plain objects in proxies, on which private fields would fail. */
  get [Symbol.toStringTag](): string {
    return 'PermissionPlugin'
  }

  /**
   * Whether `from` may call `method` of `to`. Call it from the manager's `canCall`, before any `await`.
   * Prompts come one at a time. The answer is `false` once the call is gone. If either plugin stops, the call rejects.
   */
  async ask(from: string, to: string, method: string, message?: string): Promise<boolean> {
    if (!this.#stopListening)
      throw failure('NOT_ACTIVE', 'Activate the plugin "permissions" before asking it.')
    const signal = promptSignal(this)
    if (!from || from === UNKNOWN_CALLER || signal?.aborted) return false
    if ([...this.#asking].filter((other) => other.from === from).length >= MAX_WAITING) {
      report(
        this,
        'LIMIT_EXCEEDED',
        `"${from}" is denied: ${MAX_WAITING} of its prompts are waiting already.`,
      )
      return false
    }
    const asking = { from, to, controller: new AbortController() }
    const abort = () => asking.controller.abort()
    this.#asking.add(asking)
    signal?.addEventListener('abort', abort)
    try {
      const gone = asking.controller.signal
      const answer = await unlessAborted(this.#decide(from, to, String(method), message, gone), gone, false)
      // A guard that ignores the answer would go on after a `false` that no person gave.
      if (gone.aborted && signal && !signal.aborted)
        throw failure('CANCELED', `The prompt for "${from}" was withdrawn, as a plugin has stopped.`)
      return answer
    } finally {
      this.#asking.delete(asking)
      signal?.removeEventListener('abort', abort)
    }
  }

  /** The remembered answers, by plugin. */
  list(): Promise<RememberedAnswer[]> {
    return this.#answers.list()
  }

  /** Forgets the answers that agree with each field of `match`: one from `list()`, a plugin's, or all. */
  async revoke(match: Partial<RememberedAnswer> = {}): Promise<void> {
    if (await this.#answers.forget(match)) this.#announce()
  }

  override activate() {
    this.#stopListening = onStopped(this, (name) => {
      for (const { from, to, controller } of this.#asking)
        if (name === from || name === to) controller.abort()
    })
    this.#tabs.listen(() => this.emit('changed'))
    return super.activate()
  }

  /** @internal */
  override [release](): void {
    this.#stopListening?.()
    this.#stopListening = undefined
    for (const { controller } of this.#asking) controller.abort()
    this.#tabs.stopListening()
    this.#answers.close()
  }

  async #decide(
    from: string,
    to: string,
    method: string,
    message: unknown,
    gone: AbortSignal,
  ): Promise<boolean> {
    const profile = profileOf(this, from)
    if (!profile) return false
    const subject = { from, origin: originOf(profile), to, method }
    // A remembered answer does not wait behind other prompts.
    const recall = this.#answers.recall(subject).catch(() => undefined)
    // Reads may finish in any order, and prompts must come in the order of asking.
    const remembered = await (this.#lastRecall = this.#lastRecall.then(() => recall))
    if (remembered !== undefined) return remembered
    const turn = this.#lastTurn.then(() => this.#takeTurn(subject, message, gone))
    this.#lastTurn = turn.catch(() => {})
    return turn
  }

  async #takeTurn(subject: Subject, message: unknown, gone: AbortSignal): Promise<boolean> {
    if (gone.aborted) return false
    let canRemember = true
    // The prompt before this one may have settled the same question.
    const remembered = await this.#answers.recall(subject).catch((error) => {
      canRemember = false
      this.#reportStorage(error)
    })
    if (typeof remembered === 'boolean') return remembered
    if (gone.aborted) return false

    const question = {
      ...subject,
      message: typeof message === 'string' ? message : undefined,
      canRemember,
      deniedBefore: this.#denied.has(subject.from),
    }
    const choice = await unlessAborted(this.#prompt(question, gone), gone, 'deny')
    if (gone.aborted) return false
    const allow = choice === 'once' || choice === 'always'
    if (!allow) this.#denied.add(subject.from)
    if (choice === 'always' || choice === 'never') {
      await this.#answers.remember(subject, allow).then(
        () => this.#announce(),
        (error) => this.#reportStorage(error),
      )
    }
    return allow
  }

  /** Any plugin can hear an event, so this one says nothing of what changed. */
  #announce(): void {
    this.#tabs.tell('changed')
    if (this.#stopListening) this.emit('changed')
  }

  #reportStorage(error: Error): void {
    report(this, 'PLUGIN_ERROR', `Permissions cannot be remembered. ${error.message}`, error)
  }
}

/** Settles as `work` does, or with `fallback` as soon as `signal` aborts. */
function unlessAborted<T>(work: Promise<T>, signal: AbortSignal, fallback: T): Promise<T> {
  return new Promise((resolve, reject) => {
    signal.addEventListener('abort', () => resolve(fallback))
    Promise.resolve(work).then(resolve, reject)
  })
}
