import { cloneAsData } from '../common/proxies.js'
import type { Envelope, Send } from './envelope.js'
import { snapshot } from './snapshot.js'
import { takeMarks } from './transfer.js'

/** The sending half of a `MessagePort`, in a browser or in Node. */
export interface Port {
  postMessage(message: unknown, transfer: never[]): void
}

/** A burst is over after this many microtask turns without a message. Its answers come a few turns apart. */
const QUIET_TURNS = 32
/** A full batch leaves at once, so that the peer works on it while the next one is filled. */
const MAX_BATCH = 256
/** A long task that keeps sending, such as one that reports progress, posts at least this often. */
const MAX_WAIT_MS = 4

/**
 * Makes the function that sends envelopes through a port, in order.
 *
 * The first envelope of a tick is posted at once. Later ones are copied and leave together as an array. One that
 * is not small, plain data is posted alone, after those before it. So a batch cannot fail, and `send` throws for
 * exactly the envelope that cannot be cloned. `send` adds `moved` to an envelope that holds marked values.
 */
export function createSender(port: Port, onPosted?: (message: Envelope | Envelope[]) => void): Send {
  let batch: Envelope[] = []
  let turnsLeft = 0
  let postedAt = 0

  function post(message: Envelope | Envelope[], moved: object[] = []) {
    cloneAsData(message, (data) => port.postMessage(data, moved as never[]))
    onPosted?.(message)
    postedAt = Date.now()
  }

  function flush() {
    const full = batch
    batch = []
    if (full.length) post(full)
  }

  async function flushWhenQuiet() {
    // oxlint-disable-next-line no-await-in-loop, no-unnecessary-await -- each await is one microtask turn
    for (turnsLeft = QUIET_TURNS; turnsLeft; turnsLeft--) await undefined
    flush()
  }

  return (envelope) => {
    const moved = takeMarks(envelope)
    if (moved) envelope.moved = moved
    const copy = turnsLeft && !moved && snapshot(envelope)
    if (copy) {
      if (batch.push(copy) >= MAX_BATCH || Date.now() - postedAt > MAX_WAIT_MS) flush()
    } else {
      flush()
      post(envelope, moved)
    }
    if (turnsLeft) turnsLeft = QUIET_TURNS
    else void flushWhenQuiet()
  }
}
