import type { ChildProcess } from 'node:child_process'
import { failure } from '../common/errors.js'
import type { Envelope } from '../wire/envelope.js'
import { DEEPEST, measure } from '../wire/measure.js'

/** Either end of an IPC channel. */
export type Channel = Pick<ChildProcess, 'send'>

/** An IPC channel as a port to send on. Its owner hears it and closes it, so the rest of a port does nothing. */
export function ipcPort(channel: Channel) {
  return {
    postMessage(message: Envelope | Envelope[]): void {
      // Nothing can be moved to another process, and the list would be copied along with the value.
      delete (message as Envelope).moved
      // Node reads a channel's messages with no guard, so one that overflows the stack would end the process.
      if (!Array.isArray(message) && measure(message, Infinity, DEEPEST)[1] > DEEPEST) {
        throw failure('LIMIT_EXCEEDED', `A message to another process may be nested ${DEEPEST} deep at most.`)
      }
      try {
        // The callback takes the error of a closed channel, which has an event of its own.
        channel.send(message, () => {})
      } catch (error) {
        throw new DOMException((error as Error).message, 'DataCloneError')
      }
    },
    addEventListener() {},
    start() {},
    close() {},
  }
}

/**
 * Passes what the reading of a child's channel throws to `onError`, where it would be an uncaught exception. A child
 * need not use this package's client, and Node has no public way to do it: on a version that has renamed its handle,
 * this does nothing.
 */
export function guardChannel(child: ChildProcess, onError: (error: unknown) => void): void {
  const key = Object.getOwnPropertySymbols(child).find(({ description }) => description === 'kChannelHandle')
  const handle: { onread?(...chunk: unknown[]): void } | undefined = key && Reflect.get(child, key)
  const read = handle?.onread
  if (!handle || !read) return
  let isBroken = false
  handle.onread = (...chunk) => {
    // The rest of the stream cannot be framed. An empty chunk is its end, which Node must still hear of.
    if (isBroken && chunk[0]) return
    try {
      read.apply(handle, chunk)
    } catch (error) {
      isBroken = true
      onError(error)
    }
  }
}
