import type { Envelope } from '../../lane/envelope.js'
import { unpackError } from '../../lane/errors.js'
import { markMoved } from '../../lane/transfer.js'
import { failure } from '../errors.js'
import type { Call } from '../runtime/call.js'
import type { Connection } from './connection.js'
import { inSteps } from './stream-steps.js'

/** The host's requests to the other end of one connection. */
export class Requests {
  readonly #connection: Connection
  /** The calls behind the requests that are unanswered. Handshakes are not among them. */
  readonly #calls = new Map<number, Call | undefined>()

  constructor(connection: Connection) {
    this.#connection = connection
  }

  /** How many are unanswered. */
  get count(): number {
    return this.#calls.size
  }

  /** Sends a request, once the connection can carry it, and settles with the answer. */
  make(key: string, payload: unknown[]): Promise<unknown> {
    const connection = this.#connection
    if (key === 'handshake')
      return this.#ask({ key, payload, ...connection.outbound.offer }, connection.transport)
    const { callers } = connection.seat
    const call = callers.onStack ?? (callers.inDoubt ? undefined : callers.latest)
    const requestInfo = call ? { from: call.from, path: call.path } : callers.request
    const send = () => this.#call({ key, payload, requestInfo }, call)
    return connection.isReady ? send() : connection.connected().then(send)
  }

  #call(request: Envelope, call: Call | undefined): Promise<unknown> {
    const connection = this.#connection
    const { link, outbound, seat, transport } = connection
    const { lane } = outbound
    // It failed while it waited for the connection.
    if (call && call.stage !== 'running') return Promise.resolve()
    if (connection.is2018) {
      if (request.key === 'canDeactivate') return Promise.resolve(true)
      return Promise.reject(
        failure('NOT_EXPOSED', `Plugin "${seat.name}" speaks the 2018 envelope, which takes no calls.`),
      )
    }
    if (link?.hasRoom(this.count + (lane?.streams.consumers.size ?? 0)) === false) {
      const message = `Plugin "${seat.name}" has left too many calls unanswered (maxPendingCalls).`
      return Promise.reject(failure('LIMIT_EXCEEDED', message))
    }
    const { id } = transport
    this.#calls.set(id, call)
    if (lane) {
      connection.watch()
      if (call) call.extras.aborter.onAbort = () => this.#calls.has(id) && lane.send({ action: 'abort', id })
    }
    return this.#ask(request, { send: (envelope: Envelope) => outbound.post(envelope) })
  }

  #ask(request: Envelope, way: { send(envelope: Envelope): void }): Promise<unknown> {
    const { transport, seat } = this.#connection
    const id = transport.id++
    return new Promise((resolve, reject) => {
      transport.pendingRequest[id] = (result, error) => (error ? reject(error) : resolve(result))
      try {
        way.send({ id, action: 'request', name: seat.name, ...request })
      } catch (error) {
        this.settle(id, undefined, error)
      }
    })
  }

  /** Whether the host waits for a response with this id. */
  awaits(id: number): boolean {
    return Object.hasOwn(this.#connection.transport.pendingRequest, id)
  }

  /** Takes a response that the host waits for. */
  answer(response: Envelope): void {
    const { outbound } = this.#connection
    const { lane } = outbound
    const id = response.id!
    const call = this.#calls.get(id)
    if (response.error) return this.settle(id, undefined, unpackError(response))
    if (!this.#calls.has(id)) outbound.adopt(response.lane)
    if (call?.caller?.isRemote) markMoved(response)
    if (!lane || !response.stream) return this.settle(id, response.payload)
    if (call?.stage !== 'running') {
      lane.send({ action: 'stop', id })
      return this.settle(id, undefined)
    }
    this.settle(id, inSteps(call, lane.streams.consume(id)))
  }

  settle(id: number, result: unknown, error?: unknown): void {
    const { pendingRequest } = this.#connection.transport
    const settle = pendingRequest[id]
    delete pendingRequest[id]
    this.#calls.delete(id)
    settle?.(result, error)
  }

  failAll(reason: unknown): void {
    for (const id of Object.keys(this.#connection.transport.pendingRequest))
      this.settle(Number(id), undefined, reason)
  }
}
