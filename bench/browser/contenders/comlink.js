// Comlink at its fastest: on private ports, one for each direction.
import { expose, transfer, wrap } from 'comlink'
import { receivePorts, spawnWithPorts } from '../spawn.js'

function link(served, called, methods) {
  expose(methods, served)
  const remote = wrap(called)
  // Each property read makes a proxy, so a method is looked up once.
  const found = {}
  const call = (method, ...args) => (found[method] ??= remote[method])(...args)
  return { call, move: (method, buffer) => call(method, transfer(buffer, [buffer])) }
}

export function host(methods) {
  const guests = []
  return {
    async connect(kind, url) {
      const [up, down] = await spawnWithPorts(kind, url, 2)
      guests.push(link(up, down, methods))
      return guests.at(-1)
    },
    broadcast: (value) => guests.forEach(({ call }) => call('hear', value)),
  }
}

export async function guest(methods) {
  const [up, down] = await receivePorts()
  return link(down, up, methods)
}
