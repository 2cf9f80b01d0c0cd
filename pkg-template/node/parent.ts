import { parentPort, type MessagePort } from 'node:worker_threads'
import type { ClientConnector } from '../client/connectors.js'
import { LANE_VERSION, type Envelope } from '../wire/envelope.js'
import { createSender } from '../wire/sender.js'
import { ipcPort, type Channel } from './ipc.js'

function threadConnector(port: MessagePort): ClientConnector {
  return {
    canTransfer: true,
    send: (message, transfer) => port.postMessage(message, transfer as MessagePort[] | undefined),
    on: (callback) => port.on('message', callback),
  }
}

function processConnector(): ClientConnector {
  // The host has died without the time to kill this process, which timers or sockets would keep alive.
  process.once('disconnect', () => process.exit())
  const port = ipcPort(process as Channel)
  const connector: ClientConnector = {
    // With a lane, nothing but the answer to a handshake comes this way.
    send: (message) => port.postMessage(connector.lane ? { ...message, lane: LANE_VERSION } : message),
    on(callback) {
      process.on('message', (message: Envelope | Envelope[] | null) => {
        if (Array.isArray(message)) return message.forEach(callback)
        if (message?.lane === LANE_VERSION) connector.lane ??= createSender(port)
        if (message) callback(message)
      })
    },
  }
  return connector
}

/**
 * The plugin's end of a `WorkerThreadPlugin` or a `ChildProcessPlugin`, whichever started this code.
 *
 * @example
 * createConnectorClient(parentConnector(), new MyPlugin())
 */
export function parentConnector(): ClientConnector {
  if (parentPort) return threadConnector(parentPort)
  if (process.send) return processConnector()
  throw new Error('parentConnector needs a worker thread or a forked process, and this is neither.')
}
