import type { ChildProcess } from 'node:child_process'
import type { Envelope } from '../lane/envelope.js'

/** Either end of an IPC channel. */
export type Channel = Pick<ChildProcess, 'send'>

/** An IPC channel as a port to send on. Its owner hears it and closes it, so the rest of a port does nothing. */
export function ipcPort(channel: Channel) {
  return {
    postMessage(message: Envelope | Envelope[]): void {
      // Nothing can be moved to another process, and the list would be copied along with the value.
      delete (message as Envelope).moved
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
