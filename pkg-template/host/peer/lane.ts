import type { Envelope, Send } from '../../wire/envelope.js'
import { openPort, type PortListener } from '../../wire/port.js'
import { Streams } from '../../wire/streams.js'
import type { CallRecord } from '../records/call-record.js'

/** The host's end of the fast lane: a private port, with batching and streams. */
export class Lane {
  readonly send: Send
  readonly streams: Streams
  /** The peer's calls that it may still abort, by its id for each. */
  readonly calls = new Map<unknown, CallRecord>()
  readonly #listener: PortListener
  readonly #ports: MessagePort[] = []

  /** `onItem` hears of each item of a stream before it is sent, and may throw. */
  constructor(port: MessagePort, listener: PortListener, onItem: (envelope: Envelope) => void) {
    this.#listener = listener
    this.send = this.listen(port)
    this.streams = new Streams((envelope) => {
      if (envelope.action === 'yield') onItem(envelope)
      this.send(envelope)
    })
  }

  /** Hears one more port. A client that is greeted twice answers with two, and may send on either. */
  listen(port: MessagePort): Send {
    this.#ports.push(port)
    return openPort(port, this.#listener)
  }

  close(reason: unknown): void {
    this.streams.failAll(reason)
    for (const port of this.#ports) port.close()
  }
}
