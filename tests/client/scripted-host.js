import { createConnectorClient } from 'mortise-engine/client'
import { until } from '../support/until.js'

/**
 * The host's end of the wire, played by the test over real ports, so that every envelope can be seen.
 * `messages` holds what came through the lane, as it was posted; `outside` holds the rest.
 */
export function scriptedHost(t, client) {
  const { port1, port2 } = new MessageChannel()
  const ports = [port1]
  const unread = []
  t.after(() => ports.forEach((port) => port.close()))

  const host = {
    messages: [],
    outside: [],
    send: (message, transfer) => ports.at(-1).postMessage(message, transfer),
    /** Takes the first unread envelope with this action. */
    async take(action) {
      const envelope = await until(() => unread.find((each) => each.action === action), { what: action })
      return unread.splice(unread.indexOf(envelope), 1)[0]
    },
    /** Takes every unread envelope, once the client has dealt with all that was sent so far. */
    async drain() {
      host.send({ action: 'ping' })
      await host.take('pong')
      return unread.splice(0)
    },
    handshake(offer = { lane: 1 }) {
      port1.postMessage({ action: 'request', key: 'handshake', id: 0, payload: ['me'], ...offer })
      return host.take('response')
    },
    request(id, key, payload = [], from = 'caller') {
      host.send({ action: 'request', id, key, payload, requestInfo: { from, path: 'me' } })
    },
  }

  port1.on('message', (envelope) => {
    host.outside.push(envelope)
    if (envelope.id !== -1) unread.push(envelope)
    if (!envelope.lane) return
    ports.push(envelope.lane)
    envelope.lane.on('message', (message) => {
      host.messages.push(message)
      unread.push(...[message].flat())
    })
  })
  host.client = createConnectorClient(
    {
      canTransfer: true,
      send: (message, transfer) => port2.postMessage(message, transfer),
      on: (callback) => port2.on('message', callback),
      onClose: (callback) => (host.disconnect = callback),
    },
    client,
  )
  return host
}

/** A scripted host that has shaken hands and opened the lane. */
export async function connectedHost(t, client) {
  const host = scriptedHost(t, client)
  await host.handshake()
  return host
}

/** A promise with its `resolve`. */
export function gate() {
  let open
  return Object.assign(new Promise((resolve) => (open = resolve)), { open })
}
