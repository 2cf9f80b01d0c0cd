import { once } from 'node:events'
import { mock } from 'node:test'
import { PluginClient } from '@remixproject/plugin'
import { createClient } from '@remixproject/plugin-ws'
import { WebSocketServer } from 'ws'
import { until } from '../../support/index.js'
import { guestClient } from '../fixtures/guest-client.js'

/** One connection to the published socket client, with the interface of a `Remote`. */
function localRemote(socket, silent) {
  const inbox = []
  socket.on('message', (data) => inbox.push(String(data)))
  const post = (message) => socket.send(typeof message === 'string' ? message : JSON.stringify(message))
  const client = silent ? undefined : createClient(socket, guestClient(PluginClient))
  return {
    get closed() {
      return socket.readyState === socket.CLOSED
    },
    run: async (task, ...args) => task({ client, inbox, post, socket }, ...args),
  }
}

/**
 * A plugin behind a real local socket. While `refusing` it turns connections away, and while `silent` it
 * accepts them and says nothing. `attempts` has the time of each try.
 */
export async function startSocketPeer() {
  const arrivals = []
  const server = new WebSocketServer({
    host: '127.0.0.1',
    port: 0,
    verifyClient() {
      peer.attempts.push(performance.now())
      return !peer.refusing
    },
  })
  server.on('connection', (socket) => arrivals.push(localRemote(socket, peer.silent)))
  await once(server, 'listening')
  // The published client prints each error that it passes on.
  const printing = mock.method(console, 'error', () => {})
  const peer = {
    url: `ws://127.0.0.1:${server.address().port}/`,
    refusing: false,
    silent: false,
    attempts: [],
    next: () => until(() => arrivals.shift(), { what: 'a socket connection' }),
    close() {
      for (const socket of server.clients) socket.terminate()
      server.close()
      printing.mock.restore()
    },
  }
  return peer
}
