import { cloneAsData } from '../../common/proxies.js'
import { LANE_VERSION, type Envelope } from '../../lane/envelope.js'
import { withoutMissingArguments } from '../../lane/json.js'
import { core } from '../../wasm/load.js'
import { describe, errorCode, failure } from '../errors.js'
import type { Connection } from './connection.js'
import { Lane } from './lane.js'
import { DEEPEST, measure, weigh } from './measure.js'

/** The link hears of small messages once they add up to this many bytes. */
const BYTES_PER_REPORT = 16 * 1024
/** While the peer is known to read, a value with many parts is weighed only this far. */
const QUICK_WEIGHT = 256 * 1024
/** What an envelope counts for, besides its payload. */
const ENVELOPE_BYTES = 64

/** Sends one connection's envelopes by the best way that there is. */
export class Outbound {
  /** The fast lane, once the peer has taken it. */
  lane: Lane | undefined
  /** Whether a 2018 peer speaks JSON text, as it does unless it has shown otherwise. */
  speaksText = true
  /** Whether the transport clones its messages, and so can carry a port. Others write their own text. */
  readonly clones: boolean
  readonly #connection: Connection
  #unreported = 0

  constructor(connection: Connection, clones: boolean) {
    this.#connection = connection
    this.clones = clones
  }

  /** What a handshake adds: the offer of the fast lane, and what only this package's client is told. */
  get offer(): Envelope {
    const { client, isSocket } = this.#connection
    return {
      ...(this.clones && !this.lane && { lane: LANE_VERSION }),
      ...(client && { client, ...(isSocket && { json: true }) }),
    }
  }

  /** Takes the port with which the peer has answered a handshake. */
  adopt(port: unknown): void {
    if (!this.clones || typeof (port as MessagePort | undefined)?.postMessage !== 'function') return
    if (this.lane) this.lane.listen(port as MessagePort)
    else this.lane = new Lane(this.#connection, port as MessagePort)
    this.#connection.seat.knowsItsCaller = true
    this.#connection.seat.shortcut = this.#connection.directCalls
  }

  /** The peer is gone, and its lane with it. */
  closeLane(reason: unknown): void {
    this.#connection.seat.knowsItsCaller = false
    this.#connection.seat.shortcut = undefined
    this.#connection.link?.forgetPeer()
    this.lane?.close(reason)
    this.lane = undefined
  }

  /** For the package's own `send` methods: sends an envelope on the fast lane if it belongs there, and says so. */
  takes(envelope: Envelope): boolean {
    if (!this.lane || typeof envelope === 'string' || envelope.key === 'handshake') return false
    this.lane.send(envelope)
    return true
  }

  /** Throws an error with a code if the envelope cannot be sent. */
  post(envelope: Envelope, as2018 = false): void {
    const { seat, transport, client } = this.#connection
    try {
      if (this.clones) this.count(envelope)
      // Only this package's client says which message it could not read.
      if (this.clones && !(this.lane && client)) this.#checkDepth(envelope)
      if (as2018 && this.speaksText && this.clones) transport.send(JSON.stringify(envelope))
      else if (this.lane && !as2018) transport.send(envelope)
      else
        cloneAsData(this.clones ? envelope : withoutMissingArguments(envelope), (data) =>
          transport.send(data),
        )
    } catch (error) {
      const isValueAtFault = ['DataCloneError', 'TypeError', 'RangeError', 'InternalError'].includes(
        (error as Error)?.name,
      )
      if (!isValueAtFault) throw error
      throw failure('NOT_CLONEABLE', `A value for "${seat.name}" cannot be cloned: ${describe(error)}`, error)
    }
  }

  #checkDepth(envelope: Envelope): void {
    const deepest = Math.max(this.#connection.maxDepth, DEEPEST)
    if (measure(envelope, Infinity, deepest)[1] > deepest)
      throw new RangeError(`it is nested over ${deepest} deep`)
  }

  /** Adds an envelope to what the peer has yet to read. Throws, and gives the peer up, if it has stopped reading. */
  count({ payload }: Envelope): void {
    const connection = this.#connection
    const { link, pings, maxHeld } = connection
    this.#unreported += ENVELOPE_BYTES + weigh(payload, pings.isOut ? maxHeld : QUICK_WEIGHT)
    if (this.#unreported < BYTES_PER_REPORT || !link) return
    const size = this.#unreported
    this.#unreported = 0
    if (!this.lane && !link.answersPings()) return
    const flow = link.send(size, connection.now)
    if (flow === core().Flow.Refuse) throw connection.overflow()
    if (flow === core().Flow.SendAndPing) pings.send()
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
