import { failure } from '../../common/errors.js'
import { FAREWELL, type Envelope } from '../../wire/envelope.js'
import { unpackError } from '../../wire/errors.js'
import { markMoved } from '../../wire/transfer.js'
import { HOST } from '../driver/names.js'
import type { CallRecord } from '../records/call-record.js'
import type { Outbound } from './outbound.js'
import type { Peer } from './peer.js'
import { inSteps } from './stream-steps.js'

/** What this part needs of its connection. */
interface Connection extends Peer {
  readonly outbound: Outbound
  readonly isPinged: boolean
}

/** How long a client has to save its work when it is deactivated. */
export const FAREWELL_MS = 1000
/** How long an answer is still awaited after a message that could not be read, and that may have been another. */
const LOST_ANSWER_MS = 3000

/** Whether an error is a published client's word that it has had no handshake. */
export function isUngreeted(error: unknown): boolean {
  return error === 'Handshake before communicating'
}

/** The host's requests to the other end of one connection. */
export class Requests {
  readonly #connection: Connection
  /** The calls behind the requests that are unanswered. Handshakes and pings are not among them. */
  readonly #calls = new Map<number, CallRecord | undefined>()
  /** The calls that were waiting when the peer fell silent. */
  #beforeSilence: (CallRecord | undefined)[] = []
  #stopDoubting: (() => void) | undefined

  constructor(connection: Connection) {
    this.#connection = connection
  }

  /** How many are unanswered. */
  get count(): number {
    return this.#calls.size
  }

  /** Notes that the peer has fallen silent. */
  fellSilent(): void {
    this.#beforeSilence = [...this.#calls.values()]
  }

  /** Whether someone waits for the peer. Once it is silent, later calls are no sign that it is working on them. */
  get isAwaited(): boolean {
    if (!this.#connection.session?.isUnresponsive()) return this.count > 0
    return this.#beforeSilence.some((call) => call?.stage === 'running')
  }

  /** Sends a request, once the connection can carry it, and settles with the answer. */
  make(key: string, payload: unknown[]): Promise<unknown> {
    const connection = this.#connection
    if (key === 'handshake') return this.#ask({ key, payload, ...connection.outbound.offer }, true)
    const { callers } = connection.record
    const call = callers.onStack ?? (callers.inDoubt ? undefined : callers.latest)
    const requestInfo = call ? { from: call.from, path: call.path } : callers.request
    const send = () => this.#call({ key, payload, requestInfo }, call)
    const answer = connection.isReady ? send() : connection.connected().then(send)
    if (connection.transport.loaded) return answer
    // A host's own transport takes calls before any handshake, and a published client refuses them unrun.
    return answer.catch((error) => {
      if (!isUngreeted(error)) throw error
      if (!connection.transport.loaded) connection.tell((session, now) => session.ungreeted(now))
      return connection.isReady && connection.transport.loaded ? send() : connection.nextOutcome().then(send)
    })
  }

  /** Sends a request of the engine's own, and passes on its answer's error, if any. One that cannot be sent has none. */
  probe(request: Envelope, onAnswer: (error: unknown) => void): void {
    const { transport, record } = this.#connection
    const id = transport.id++
    transport.pendingRequest[id] = (_, error) => onAnswer(error)
    try {
      transport.send({ id, action: 'request', name: record.name, ...request })
    } catch {
      delete transport.pendingRequest[id]
    }
  }

  /** Lets this package's client run its `onDeactivation`. Gives nothing if there is nobody to wait for. */
  farewell(): Promise<unknown> | undefined {
    const { client, isReady, session, record } = this.#connection
    if (!client || !isReady || session?.isUnresponsive()) return undefined
    const saved = this.#ask({ key: FAREWELL, payload: [] }).catch((error) => {
      if (!this.#connection.isClosed) record.hookFailed(error)
    })
    return record.runtime.driver.within(FAREWELL_MS, saved)
  }

  #call(request: Envelope, call: CallRecord | undefined): Promise<unknown> {
    const connection = this.#connection
    const { record, transport } = connection
    // It failed while it waited for the connection.
    if (call && call.stage !== 'running') return Promise.resolve()
    if (connection.is2018) {
      if (request.key === 'canDeactivate') return Promise.resolve(true)
      return Promise.reject(
        failure('NOT_EXPOSED', `Plugin "${record.name}" speaks the 2018 envelope, which takes no calls.`),
      )
    }
    if (!this.hasRoom(1)) {
      const message = `Plugin "${record.name}" has left too many calls unanswered (maxPendingCalls).`
      return Promise.reject(failure('LIMIT_EXCEEDED', message))
    }
    if (connection.outbound.lane || connection.isPinged) connection.watch()
    this.expect(transport.id, call)
    return this.#ask(request)
  }

  /** Whether this many more requests may be left unanswered. */
  hasRoom(more: number): boolean {
    const { session, outbound } = this.#connection
    return session?.hasRoom(this.count + (outbound.lane?.streams.consumers.size ?? 0) + more - 1) !== false
  }

  /** Waits for the answer to a call. It ends the call itself, unless a promise is in `pendingRequest` for it. */
  expect(id: number, call: CallRecord | undefined): void {
    const { lane } = this.#connection.outbound
    this.#calls.set(id, call)
    if (lane && call) call.extras.aborter.onAbort = () => this.#abort(id, call)
  }

  /** Stops waiting for an answer, as the request has not run. */
  withdraw(id: number): void {
    this.#calls.delete(id)
  }

  #abort(id: number, call: CallRecord): void {
    const { outbound, record } = this.#connection
    if (!this.#calls.has(id)) return
    outbound.lane?.send({ action: 'abort', id })
    if (call.stage !== 'over' || call.hasEnded) return
    // It has failed in the queue after it was sent ahead, so its method may be running all the same.
    record.runtime.driver.direct().linger(record.id, call.caller?.id ?? HOST)
    call.abandon()
  }

  #ask(request: Envelope, isHandshake = false): Promise<unknown> {
    const { transport, record, outbound } = this.#connection
    const id = transport.id++
    return new Promise((resolve, reject) => {
      transport.pendingRequest[id] = (result, error) => (error ? reject(error) : resolve(result))
      try {
        const envelope = { id, action: 'request', name: record.name, ...request }
        if (isHandshake) transport.send(envelope)
        else outbound.post(envelope)
      } catch (error) {
        this.settle(id, undefined, error)
      }
    })
  }

  /** Whether the host waits for a response with this id. */
  awaits(id: number): boolean {
    return this.#calls.has(id) || Object.hasOwn(this.#connection.transport.pendingRequest, id)
  }

  /** Takes a response that the host waits for. */
  answer(response: Envelope & { id: number }): void {
    const { outbound } = this.#connection
    const { lane } = outbound
    const { id } = response
    const call = this.#calls.get(id)
    if (response.error) return this.settle(id, undefined, unpackError(response))
    if (!this.#calls.has(id)) outbound.adopt(response.lane)
    if (call?.caller?.isRemote) markMoved(response)
    if (!lane || !response.stream) return this.settle(id, response.payload)
    if (!call || call.isGivenUp) {
      lane.send({ action: 'stop', id })
      return this.settle(id, undefined)
    }
    this.settle(id, inSteps(call, this.#connection.record, lane.streams.consume(id)))
  }

  settle(id: number, result: unknown, error?: unknown): void {
    const { pendingRequest } = this.#connection.transport
    const settle = pendingRequest[id]
    const call = this.#calls.get(id)
    this.#calls.delete(id)
    if (!settle) return call?.endSoon(!error, error ?? result)
    delete pendingRequest[id]
    settle(result, error)
  }

  /** A message was lost, and may have been any answer. Those that do not come soon after all are given up. */
  failUnanswered(): void {
    const { record } = this.#connection
    if (this.#stopDoubting || !this.count) return
    const ids = Array.from(this.#calls.keys())
    const reason = failure(
      'BAD_MESSAGE',
      `A message between the host and "${record.name}" could not be read.`,
    )
    this.#stopDoubting = record.runtime.driver.delay(LOST_ANSWER_MS, () => {
      this.#stopDoubting = undefined
      for (const id of ids) this.settle(id, undefined, reason)
    })
  }

  /** Stops waiting for the answers to calls that have failed, and has this package's client do the same. */
  forgetAbandoned(): void {
    const { client, outbound, isReady } = this.#connection
    for (const [id, call] of this.#calls) {
      if (call?.stage !== 'abandoned') continue
      if (client && isReady) outbound.post({ action: 'forget', id })
      this.settle(id, undefined)
    }
  }

  failAll(reason: unknown): void {
    this.#stopDoubting?.()
    this.#stopDoubting = undefined
    const promised = Object.keys(this.#connection.transport.pendingRequest).map(Number)
    for (const id of [...promised, ...this.#calls.keys()]) this.settle(id, undefined, reason)
  }
}
