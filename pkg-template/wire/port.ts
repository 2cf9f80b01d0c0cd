import { failure } from '../common/errors.js'
import type { Envelope, Send } from './envelope.js'
import { packError } from './errors.js'
import { createSender } from './sender.js'

/** How many of the latest messages are remembered. */
const REMEMBERED = 1024

/** What one end of a port does with what comes. */
export interface PortListener {
  /** An envelope, or a batch of them. */
  hear(data: unknown): void
  /** A message from the other end could not be read, and that end has been told. */
  unreadable?(): void
  /** A message of this end's could not be read, and it is not known which. */
  lost(): void
}

/**
 * Opens one end of the fast lane. A message can be sent and still not be read: it may be too deep for the reader's
 * stack, or hold what cannot cross to its site. Both ends count the messages, so the reader can say which it was,
 * and its sender fails that one call.
 */
export function openPort(port: MessagePort, listener: PortListener): Send {
  const recent: Envelope[] = []
  let posted = 0
  let received = 0
  const send = createSender(port, (message) => {
    const { action, id } = message as Envelope
    recent[++posted % REMEMBERED] = { action, id }
  })

  function fail(at = 0) {
    const { action, id } = (at > posted - REMEMBERED && recent[at % REMEMBERED]) || {}
    const failed = { id, ...packError(failure('BAD_MESSAGE', 'The other end could not read a value.')) }
    if (action === 'request') listener.hear({ action: 'response', ...failed })
    else if (action === 'ahead') listener.hear({ action: 'decline', id })
    else if (action === 'response') send({ action, ...failed })
    else if (action === 'yield') {
      send({ action: 'end', ...failed })
      listener.hear({ action: 'stop', id })
    } else if (!action) listener.lost()
  }

  function take({ type, data }: MessageEvent) {
    received++
    // Chromium gives `null` for a message that is too deep.
    if (type === 'messageerror' || data === null) {
      send({ action: 'lost', at: received })
      listener.unreadable?.()
    } else if (data?.action === 'lost') fail(Number(data.at) || 0)
    else listener.hear(data)
  }

  port.addEventListener('message', take)
  port.addEventListener('messageerror', take)
  port.start()
  return send
}
