import type { Send } from '../../lane/envelope.js'
import { createSender } from '../../lane/sender.js'
import { Streams } from '../../lane/streams.js'
import { failure } from '../errors.js'
import { Call } from '../runtime/call.js'
import type { Connection } from './connection.js'

/** The host's end of the fast lane: a private port, with batching and streams. */
export class Lane {
  readonly send: Send
  readonly streams: Streams
  /** The peer's calls that it may still abort, by its id for each. */
  readonly calls = new Map<unknown, Call>()
  readonly #connection: Connection
  readonly #ports: MessagePort[] = []

  constructor(connection: Connection, port: MessagePort) {
    this.#connection = connection
    this.send = createSender(port)
    this.streams = new Streams(this.send)
  }

  /** Hears one more port. A client that is greeted twice answers with two, and may send on either. */
  listen(port: MessagePort): void {
    const { transport, seat } = this.#connection
    this.#ports.push(port)
    port.addEventListener('message', ({ data }) => {
      if (!Array.isArray(data)) return void transport.getMessage(data)
      // Not `for…of`, which would walk the holes of a sparse array.
      for (const envelope of Object.values(data))
        if (this.#connection.lane === this) transport.getMessage(envelope)
    })
    // Nothing says which of its calls the message held, so the client gives up all that are in flight.
    port.addEventListener('messageerror', () => {
      seat.report('BAD_MESSAGE', `A message from "${seat.name}" held a value that cannot cross to the host.`)
      this.send({ action: 'lost' })
    })
    port.start()
  }

  close(reason: unknown): void {
    this.streams.failAll(reason)
    for (const port of this.#ports) port.close()
  }
}

/**
 * Makes each step of a stream a call like the one that returned it. So a generator's body runs as its caller, in
 * its turn and under its deadline, and not later as if for the host.
 */
export function inSteps(origin: Call, source: AsyncIterable<unknown>): AsyncIterableIterator<unknown> {
  const iterator = source[Symbol.asyncIterator]()
  const target = origin.target!
  const step = (body: () => unknown) => {
    if (target.state !== 'active') {
      return Promise.reject(
        failure('DEACTIVATED', `The stream ended, because ${target.name} was deactivated.`),
      )
    }
    const call = new Call(origin.runtime, origin.caller, origin.path, origin.method, [])
    return Object.assign(call, { origin, body, isTrusted: true }).send() as Promise<IteratorResult<unknown>>
  }
  const finish = async (reason: unknown) => {
    origin.abort(reason)
    const close = () => iterator.return?.()
    await (target.isRemote ? close() : step(close).catch(Boolean))
  }
  return {
    [Symbol.asyncIterator]() {
      return this
    },
    next: () =>
      step(() => iterator.next()).catch((reason) => {
        void finish(reason)
        throw reason
      }),
    async return(value) {
      await finish(failure('CANCELED', `The reader of ${target.name}.${origin.method} has stopped.`))
      return { done: true, value }
    },
  }
}
