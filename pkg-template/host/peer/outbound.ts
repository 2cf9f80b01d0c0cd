import { describe, errorCode, failure } from '../../common/errors.js'
import { cloneAsData } from '../../common/proxies.js'
import { core } from '../../wasm/load.js'
import { LANE_VERSION, type Envelope } from '../../wire/envelope.js'
import { withoutMissingArguments } from '../../wire/json.js'
import { DEEPEST, measure, weigh } from '../../wire/measure.js'
import type { PortListener } from '../../wire/port.js'
import type { Shortcut } from '../records/plugin-record.js'
import { Lane } from './lane.js'
import type { Peer } from './peer.js'

/** What this part needs of its connection. */
interface Connection extends Peer {
  readonly laneListener: PortListener
  readonly directCalls: Shortcut
  readonly pings: { readonly isOut: boolean; send(): void }
}

/** The session hears of small messages once they add up to this many bytes. */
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
  readonly #connection: Connection
  #unreported = 0

  constructor(connection: Connection) {
    this.#connection = connection
  }

  /** What a handshake adds: the offer of the fast lane, and what only this package's client is told. */
  get offer(): Envelope {
    const { client, isSocket } = this.#connection
    return {
      ...(this.#connection.clones && !this.lane && { lane: LANE_VERSION }),
      ...(client && { client }),
      ...(isSocket && { json: true }),
    }
  }

  /** Takes the port with which the peer has answered a handshake. */
  adopt(port: unknown): void {
    if (!this.#connection.clones || typeof (port as MessagePort | undefined)?.postMessage !== 'function')
      return
    if (this.lane) this.lane.listen(port as MessagePort)
    else this.lane = new Lane(port as MessagePort, this.#connection.laneListener, (item) => this.count(item))
    this.#connection.record.knowsItsCaller = true
    this.#connection.record.shortcut = this.#connection.directCalls
  }

  /** The peer is gone, and its lane with it. */
  closeLane(reason: unknown): void {
    this.#connection.record.knowsItsCaller = false
    this.#connection.record.shortcut = undefined
    this.#connection.session?.forgetPeer()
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
    const { record, transport, client } = this.#connection
    try {
      if (this.#connection.clones) this.count(envelope)
      // Only this package's client says which message it could not read.
      if (this.#connection.clones && !(this.lane && client)) this.#checkDepth(envelope)
      if (as2018 && this.speaksText && this.#connection.clones) transport.send(JSON.stringify(envelope))
      else if (this.lane && !as2018) transport.send(envelope)
      else
        cloneAsData(this.#connection.clones ? envelope : withoutMissingArguments(envelope), (data) =>
          transport.send(data),
        )
    } catch (error) {
      const isValueAtFault = ['DataCloneError', 'TypeError', 'RangeError', 'InternalError'].includes(
        (error as Error)?.name,
      )
      if (!isValueAtFault) throw error
      throw failure(
        'NOT_CLONEABLE',
        `A value for "${record.name}" cannot be cloned: ${describe(error)}`,
        error,
      )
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
    const { session, pings, maxHeld } = connection
    this.#unreported += ENVELOPE_BYTES + weigh(payload, pings.isOut ? maxHeld : QUICK_WEIGHT)
    if (this.#unreported < BYTES_PER_REPORT || !session) return
    const size = this.#unreported
    this.#unreported = 0
    if (!this.lane && !session.answersPings()) return
    const flow = session.send(size, connection.now)
    if (flow === core().Flow.Refuse) throw connection.overflow()
    if (flow === core().Flow.SendAndPing) pings.send()
  }

  /** Sends an event. One that cannot be sent is reported, unless the peer is away. */
  notify(source: string, event: string, payload: unknown[]): void {
    const { record, session, is2018 } = this.#connection
    try {
      if (session) this.post(core().notification(source, event, payload, is2018), is2018)
    } catch (error) {
      if (errorCode(error) !== 'NOT_CLONEABLE') return
      const message = `The event ${event} of "${source}" was not delivered. ${describe(error)}`
      record.report('NOT_CLONEABLE', message, error)
    }
  }
}
