import { describe, errorCode, failure, type ErrorCode } from '../../common/errors.js'
import { Call, isGranted, notGranted, registered, type Plugin, type Runtime } from '../../host/internal.js'
import { ensureActive, mayCall } from '../engine-access.js'
import { isLongerThan } from '../written-size.js'
import type { History } from './history.js'
import { errorResponse, isMessage, LSP, requestIdOf, type LspMessage, type RequestId } from './messages.js'

/** How long a restarted server has to answer `initialize`, in milliseconds. */
const INITIALIZE_TIMEOUT = 60_000
const REPEATED_INITIALIZE = 'mortise/initialize'
/** The most requests of a server that may wait for the editor. */
const MAX_QUESTIONS = 10_000
/** The most that a server's message may come to when an editor writes it out: 64 MiB of text, or four million values. */
const MAX_WRITTEN_SIZE = 64 * 1024 * 1024
const VALUE_COST = 16

/** What a run tells its channel. */
export interface RunEvents {
  /** A message for the editor. */
  message(message: LspMessage): void
  /** The run cannot go on. */
  failed(cause: unknown): void
}

/** One life of a language server, from its start to its stop. */
export class ServerRun {
  /** Whether it has been told all that its predecessor knew. */
  isReady = false
  readonly #runtime: Runtime
  /** The editor's requests that it has not answered. */
  readonly #requests = new Map<RequestId, LspMessage>()
  /** Its own requests that the editor has not answered. */
  readonly #questions = new Set<RequestId>()
  readonly #calls = new Set<Call>()
  readonly #reported = new Set<string>()
  #initialized: ((error?: Error) => void) | undefined
  #unsubscribe: (() => void) | undefined
  #isOver = false

  constructor(
    private readonly service: Plugin,
    private readonly server: string,
    private readonly history: History,
    private readonly events: RunEvents,
  ) {
    this.#runtime = registered(service, 'connect').runtime
  }

  /** Whether it is waiting for the server to answer `initialize` again. */
  get isInitializing(): boolean {
    return this.#initialized !== undefined
  }

  /** Starts the plugin, and brings it to where the editor takes it to be. */
  async start(): Promise<void> {
    this.#checkGrant()
    await ensureActive(this.#runtime, this.service.name)
    if (this.#isOver) return
    // The last payload, which is replayed at once, is no news.
    let isListening = false
    this.#unsubscribe = this.service.subscribe(
      this.server,
      LSP,
      (data: unknown) => isListening && this.#hear(data),
    )
    isListening = true
    await ensureActive(this.#runtime, this.server)
    const { initialize } = this.history
    if (initialize && !this.#isOver) {
      await this.#initializeAgain(initialize)
      for (const notification of this.history.notifications()) this.#deliver(notification)
    }
    this.isReady = !this.#isOver
  }

  /** Sends a message of the editor's. Throws if the server may no longer have it. */
  send(message: LspMessage): void {
    this.#checkGrant()
    const id = requestIdOf(message)
    if (id !== undefined) this.#requests.set(id, message)
    const isStaleAnswer = message.method === undefined && !this.#questions.delete(message.id ?? '')
    if (!isStaleAnswer) this.#deliver(message)
  }

  /** Ends the run, and answers the editor's requests with `reason`. */
  end(reason: string): void {
    this.#isOver = true
    this.isReady = false
    this.#unsubscribe?.()
    this.#initialized?.(failure('DEACTIVATED', reason))
    // A call that is still on its way would start the plugin again, and reach it uninitialised.
    for (const call of this.#calls) call.cancel()
    const unanswered = [...this.#requests.keys()]
    this.#requests.clear()
    for (const id of unanswered) this.events.message(errorResponse(id, reason))
  }

  #checkGrant(): void {
    const { service, server } = this
    if (!this.#runtime.find(server)) throw failure('NOT_REGISTERED', `Plugin "${server}" is not registered.`)
    if (mayCall(this.#runtime, server, service.name, 'read')) return
    throw notGranted(server, 'read the open files of its languages', `${service.name}.read`)
  }

  #initializeAgain(initialize: LspMessage): Promise<void> {
    return new Promise((resolve, reject) => {
      const late = () => this.#initialized?.(failure('TIMEOUT', 'It did not answer initialize in a minute.'))
      const timer = setTimeout(late, INITIALIZE_TIMEOUT)
      this.#initialized = (error) => {
        clearTimeout(timer)
        this.#initialized = undefined
        if (error) reject(error)
        else resolve()
      }
      this.#deliver({ ...initialize, id: REPEATED_INITIALIZE })
    })
  }

  /** Outside the plugin's queue, so that no message, and least of all a cancellation, waits for another. */
  #deliver(message: LspMessage): void {
    if (this.#isOver) return
    const call = new Call(this.#runtime, undefined, this.server, LSP, [message])
    call.extras.skipsQueue = true
    this.#calls.add(call)
    call
      .send()
      .catch((cause) => this.#undelivered(message, cause))
      .finally(() => this.#calls.delete(call))
  }

  #undelivered(message: LspMessage, cause: unknown): void {
    // The stop that follows ends the run, and answers what is open.
    if (this.#isOver || errorCode(cause) === 'DEACTIVATED') return
    const id = requestIdOf(message)
    if (id === REPEATED_INITIALIZE) this.events.failed(cause)
    else if (id === undefined) this.#reportOnce('PLUGIN_ERROR', `did not take a message: ${describe(cause)}`)
    else if (this.#requests.delete(id)) this.events.message(errorResponse(id, describe(cause)))
  }

  #hear(data: unknown): void {
    const message = typeof data === 'string' ? parseOrNothing(data) : data
    if (!isMessage(message))
      return this.#reportOnce('BAD_MESSAGE', 'sent something that is no JSON-RPC message.')
    if (isLongerThan(MAX_WRITTEN_SIZE, message, VALUE_COST)) return this.#refuseAsTooLarge(message)
    if (message.method === undefined) return this.#hearAnswer(message)
    const id = requestIdOf(message)
    const { service, server } = this
    if (message.method === 'workspace/applyEdit' && !isGranted(service, server, service.name, 'applyEdit')) {
      const failureReason = `may not edit files: its permissions do not list "${service.name}.applyEdit".`
      this.#reportOnce('DENIED', failureReason)
      const result = { applied: false, failureReason: `The server ${failureReason}` }
      if (id !== undefined) this.#deliver({ jsonrpc: '2.0', id, result })
    } else if (id !== undefined && this.#questions.size >= MAX_QUESTIONS) {
      this.#deliver(errorResponse(id, `More than ${MAX_QUESTIONS} requests are waiting for the editor.`))
    } else {
      if (id !== undefined) this.#questions.add(id)
      this.events.message(message)
    }
  }

  #refuseAsTooLarge({ id, method }: LspMessage): void {
    const problem = 'sent a message that contains itself, or is too large to be written out.'
    this.#reportOnce('LIMIT_EXCEEDED', problem)
    if (id == null) return
    const refusal = errorResponse(id, `The language server "${this.server}" ${problem}`)
    if (method === undefined) this.#hearAnswer(refusal)
    else this.#deliver(refusal)
  }

  #hearAnswer(answer: LspMessage): void {
    const { id, error } = answer
    if (id === REPEATED_INITIALIZE) {
      return this.#initialized?.(
        error && failure('PLUGIN_ERROR', `It refused initialize: ${describe(error)}`),
      )
    }
    const request = id == null ? undefined : this.#requests.get(id)
    if (id == null || !request) return
    this.#requests.delete(id)
    if (request.method === 'initialize' && !error) this.history.initialize = request
    if (request.method === 'shutdown') this.history.initialize = undefined
    this.events.message(answer)
  }

  #reportOnce(code: ErrorCode, problem: string): void {
    if (this.#reported.has(code)) return
    this.#reported.add(code)
    const message = `The language server "${this.server}" ${problem}`
    this.#runtime.diagnostics.report({ code, plugin: this.server, message })
  }
}

function parseOrNothing(text: string): unknown {
  try {
    return JSON.parse(text)
  } catch {
    return undefined
  }
}
