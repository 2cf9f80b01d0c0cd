// birpc at its fastest: on a private port, and with no timer for each call.
import { createBirpc } from 'birpc'
import { receivePorts, spawnWithPorts } from '../spawn.js'

function link(port, methods) {
  const remote = createBirpc(methods, {
    timeout: -1,
    post: (message) => port.postMessage(message, message.a?.[0] instanceof ArrayBuffer ? [message.a[0]] : []),
    on(hear) {
      port.onmessage = ({ data }) => hear(data)
    },
  })
  // Each property read makes a function, so a method is looked up once.
  const found = {}
  const call = (method, ...args) => (found[method] ??= remote[method])(...args)
  return { call, move: call }
}

export function host(methods) {
  const guests = []
  return {
    async connect(kind, url) {
      const [port] = await spawnWithPorts(kind, url, 1)
      guests.push(link(port, methods))
      return guests.at(-1)
    },
    broadcast: (value) => guests.forEach(({ call }) => call('hear', value)),
  }
}

export async function guest(methods) {
  const [port] = await receivePorts()
  return link(port, methods)
}
