import { describe, errorCode, failure } from '../../common/errors.js'
import { guarded, registered, stop, type Plugin, type Runtime } from '../../host/internal.js'
import { History } from './history.js'
import { errorResponse, isMessage, requestIdOf, type LanguageChannel, type LspMessage } from './messages.js'
import { ServerRun } from './server-run.js'

/** A conversation that outlasts the runs of its server. */
export class Channel implements LanguageChannel {
  readonly closed: Promise<void>
  readonly #runtime: Runtime
  readonly #history = new History()
  readonly #listeners = new Set<{ listener: (message: LspMessage) => void }>()
  /** The editor's messages that wait for a run to be ready. */
  readonly #waiting: LspMessage[] = []
  #run: ServerRun | undefined
  #markClosed = () => {}
  #isClosed = false
  /** So that a server which keeps failing in one way is reported once. */
  #lastProblem: string | undefined

  constructor(
    private readonly service: Plugin,
    private readonly server: string,
    private readonly onClose: () => void,
  ) {
    this.#runtime = registered(service, 'connect').runtime
    this.closed = new Promise((resolve) => (this.#markClosed = resolve))
  }

  /** Frameworks wrap only plain objects in proxies, on which private fields would fail. */
  get [Symbol.toStringTag](): string {
    return 'LanguageChannel'
  }

  send(message: LspMessage): void {
    if (this.#isClosed) throw failure('DISCONNECTED', `The channel to "${this.server}" is closed.`)
    if (!isMessage(message)) {
      throw failure('INVALID_ARGUMENT', `A message for "${this.server}" must be a JSON-RPC object, not text.`)
    }
    this.#waiting.push(message)
    if (this.#run) this.#flush()
    else this.#start()
  }

  subscribe(listener: (message: LspMessage) => void): () => void {
    const entry = { listener }
    this.#listeners.add(entry)
    return () => void this.#listeners.delete(entry)
  }

  async close(): Promise<void> {
    if (this.#isClosed) return
    this.abandon()
    // A server takes `initialize` once, so the next conversation needs a fresh one.
    const runtime = this.#runtime
    if (runtime.find(this.server) && !runtime.disposal) await stop(runtime, this.server)
  }

  /** Closes the channel, and leaves the server as it is. */
  abandon(): void {
    this.#isClosed = true
    this.#endRun(`The channel to "${this.server}" was closed.`)
    this.#listeners.clear()
    this.onClose()
    this.#markClosed()
  }

  /** The server's plugin has started, perhaps for a reason of its own. */
  started(): void {
    if (!this.#run && this.#history.initialize) this.#start()
  }

  /** The server's plugin has stopped. */
  stopped(): void {
    const run = this.#run
    // One that is not ready has either been told by the engine, or is waiting for the start after this stop.
    if (run?.isReady || run?.isInitializing) this.#endRun(`The language server "${this.server}" has stopped.`)
  }

  #start(): void {
    const failed = (cause: unknown) => this.#run === run && this.#fail(cause)
    const run = new ServerRun(this.service, this.server, this.#history, {
      message: (message) => this.#tellEditor(message),
      failed,
    })
    this.#run = run
    run.start().then(() => this.#flush(), failed)
  }

  #flush(): void {
    const run = this.#run
    if (!run?.isReady) return
    let sent = 0
    try {
      for (const message of this.#waiting) {
        run.send(message)
        this.#history.note(message)
        sent++
      }
      this.#waiting.length = 0
      this.#lastProblem = undefined
    } catch (cause) {
      this.#waiting.splice(0, sent)
      this.#fail(cause)
    }
  }

  #fail(cause: unknown): void {
    const message = `The language server "${this.server}" cannot serve: ${describe(cause)}`
    this.#endRun(message)
    if (message === this.#lastProblem || this.#runtime.disposal) return
    this.#lastProblem = message
    this.#runtime.diagnostics.report({ code: errorCode(cause), plugin: this.server, message, cause })
  }

  /** Notifications that were not sent go into the history, from which the next run learns of them. */
  #endRun(reason: string): void {
    const [run, unsent] = [this.#run, this.#waiting.splice(0)]
    this.#run = undefined
    for (const message of unsent) this.#history.note(message)
    run?.end(reason)
    for (const id of unsent.map(requestIdOf))
      if (id !== undefined) this.#tellEditor(errorResponse(id, reason))
  }

  #tellEditor(message: LspMessage): void {
    const report = (cause: unknown) => {
      const text = `The editor failed on a message of "${this.server}": ${describe(cause)}`
      this.#runtime.diagnostics.report({ code: 'LISTENER_FAILED', plugin: this.server, message: text, cause })
    }
    for (const { listener } of Array.from(this.#listeners)) guarded(() => listener(message), report)
  }
}
