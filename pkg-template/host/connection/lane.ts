import type { Send } from '../../lane/envelope.js'
import { createSender } from '../../lane/sender.js'
import { Streams } from '../../lane/streams.js'
import type { Call } from '../runtime/call.js'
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
    const { transport, seat, inbound, outbound } = this.#connection
    this.#ports.push(port)
    port.addEventListener('message', ({ data }) => {
      for (const envelope of inbound.unbatch(data)) if (outbound.lane === this) transport.getMessage(envelope)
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
