import type { Connection } from './connection.js'
import { greetingOf } from './greeting.js'
import { isUngreeted } from './requests.js'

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
    const { outbound, requests, seat, session } = connection
    this.isOut = true
    if (this.mayShowDialog) this.#releaseClocks ??= seat.runtime.driver.holdClocks(seat.id)
    if (outbound.lane) return outbound.lane.send({ action: 'ping' })
    // No client for sockets is that old, and an unknown method would fill a daemon's log.
    const request = connection.isSocket
      ? { key: 'handshake', payload: greetingOf(connection) }
      : { key: PING, payload: [] }
    requests.probe(request, (error) => {
      if (session !== connection.session) return
      if (isUngreeted(error)) connection.tell((link, now) => link.ungreeted(now))
      else this.answered()
    })
  }

  answered(): void {
    this.stop()
    this.#connection.tell((link, now) => link.answeredPing(now))
  }

  stop(): void {
    this.isOut = false
    this.#releaseClocks?.()
    this.#releaseClocks = undefined
  }
}
