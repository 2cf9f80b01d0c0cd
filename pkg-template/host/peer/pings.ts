import { greetingOf } from './greeting.js'
import type { Outbound } from './outbound.js'
import type { Peer } from './peer.js'
import { isUngreeted, type Requests } from './requests.js'

/** What this part needs of its connection. */
interface Connection extends Peer {
  readonly outbound: Outbound
  readonly requests: Requests
}

/** No client has such a method, and each says so. A second handshake would make an old one repeat all it sends. */
const PING = 'mortise.ping'

/** Asks a peer whether it is there, and reads. */
export class Pings {
  /** Set while one is unanswered. */
  isOut = false
  /** Set for a frame that may open a native dialog, in which it answers nothing until a person has. */
  mayShowDialog = false
  readonly #connection: Connection
  #releaseClocks: (() => void) | undefined

  constructor(connection: Connection) {
    this.#connection = connection
  }

  send(): void {
    const connection = this.#connection
    const { outbound, requests, record, generation } = connection
    this.isOut = true
    if (this.mayShowDialog) this.#releaseClocks ??= record.runtime.driver.holdClocks(record.id)
    if (outbound.lane) return outbound.lane.send({ action: 'ping' })
    // No client for sockets is that old, and an unknown method would fill a daemon's log.
    const request = connection.isSocket
      ? { key: 'handshake', payload: greetingOf(connection) }
      : { key: PING, payload: [] }
    requests.probe(request, (error) => {
      if (generation !== connection.generation) return
      if (isUngreeted(error)) connection.tell((session, now) => session.ungreeted(now))
      else this.answered()
    })
  }

  answered(): void {
    this.stop()
    this.#connection.tell((session, now) => session.answeredPing(now))
  }

  stop(): void {
    this.isOut = false
    this.#releaseClocks?.()
    this.#releaseClocks = undefined
  }
}
