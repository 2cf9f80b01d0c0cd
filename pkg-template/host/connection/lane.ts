import { isObject } from '../../common/values.js'
import type { Envelope, Send } from '../../lane/envelope.js'
import { openPort } from '../../lane/port.js'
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
    this.send = this.listen(port)
    this.streams = new Streams((envelope: Envelope) => {
      if (envelope.action === 'yield') connection.outbound.count(envelope)
      this.send(envelope)
    })
  }

  /** Hears one more port. A client that is greeted twice answers with two, and may send on either. */
  listen(port: MessagePort): Send {
    const { inbound, outbound, requests } = this.#connection
    this.#ports.push(port)
    return openPort(port, {
      hear: (data) => {
        for (const envelope of inbound.unbatch(data)) {
          if (outbound.lane === this && isObject(envelope)) inbound.deliver(envelope)
        }
      },
      unreadable: () => inbound.unreadable(),
      lost: () => requests.failUnanswered(),
    })
  }

  close(reason: unknown): void {
    this.streams.failAll(reason)
    for (const port of this.#ports) port.close()
  }
}
