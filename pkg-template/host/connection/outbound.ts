import { LANE_VERSION, type Envelope } from '../../lane/envelope.js'
import { core } from '../../wasm/load.js'
import { describe, errorCode, failure } from '../errors.js'
import type { Connection } from './connection.js'
import { Lane } from './lane.js'

/** Sends one connection's envelopes by the best way that there is. */
export class Outbound {
  /** The fast lane, once the peer has taken it. */
  lane: Lane | undefined
  /** Whether a 2018 peer speaks JSON text, as it does unless it has shown otherwise. */
  speaksText = true
  readonly #connection: Connection
  /** Whether the transport clones its messages, and so can carry a port. Others write their own text. */
  readonly #clones: boolean

  constructor(connection: Connection, clones: boolean) {
    this.#connection = connection
    this.#clones = clones
  }

  /** What a handshake adds to offer the fast lane. */
  get offer(): Envelope {
    return this.#clones && !this.lane ? { lane: LANE_VERSION } : {}
  }

  /** Takes the port with which the peer has answered a handshake. */
  adopt(port: unknown): void {
    if (!this.#clones || typeof (port as MessagePort | undefined)?.postMessage !== 'function') return
    ;(this.lane ??= new Lane(this.#connection, port as MessagePort)).listen(port as MessagePort)
    this.#connection.seat.knowsItsCaller = true
  }

  /** The peer is gone, and its lane with it. */
  closeLane(reason: unknown): void {
    this.#connection.seat.knowsItsCaller = false
    this.lane?.close(reason)
    this.lane = undefined
  }

  /** Throws an error with a code if the envelope cannot be sent. */
  post(envelope: Envelope, as2018 = false): void {
    const { seat, transport } = this.#connection
    try {
      if (this.lane && !as2018) this.lane.send(envelope)
      else transport.send(as2018 && this.speaksText && this.#clones ? JSON.stringify(envelope) : envelope)
    } catch (error) {
      const isValueAtFault = ['DataCloneError', 'TypeError', 'RangeError'].includes((error as Error)?.name)
      if (!isValueAtFault) throw error
      throw failure('NOT_CLONEABLE', `A value for "${seat.name}" cannot be cloned: ${describe(error)}`, error)
    }
  }

  /** Sends an event. One that cannot be sent is reported, unless the peer is away. */
  notify(source: string, event: string, payload: unknown[]): void {
    const { seat, link, is2018 } = this.#connection
    try {
      if (link) this.post(core().notification(source, event, payload, is2018), is2018)
    } catch (error) {
      if (errorCode(error) !== 'NOT_CLONEABLE') return
      const message = `The event ${event} of "${source}" was not delivered. ${describe(error)}`
      seat.report('NOT_CLONEABLE', message, error)
    }
  }
}
