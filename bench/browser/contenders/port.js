// The floor for a lone call: a MessagePort with just enough on top to match an answer to its question.
import { receivePorts, spawnWithPorts } from '../spawn.js'

function link(port, methods) {
  const waiting = new Map()
  let lastId = 0
  port.onmessage = async ({ data: { id, method, args, result } }) => {
    if (method) {
      const value = await methods[method](...args)
      if (id) port.postMessage({ id, result: value })
    } else {
      waiting.get(id)(result)
      waiting.delete(id)
    }
  }
  const request = (method, args, transfer) =>
    new Promise((resolve) => {
      waiting.set(++lastId, resolve)
      port.postMessage({ id: lastId, method, args }, transfer)
    })
  return {
    call: (method, ...args) => request(method, args),
    move: (method, buffer) => request(method, [buffer], [buffer]),
  }
}

export function host(methods) {
  const ports = []
  return {
    async connect(kind, url) {
      const [port] = await spawnWithPorts(kind, url, 1)
      ports.push(port)
      return link(port, methods)
    },
    broadcast: (value) => ports.forEach((port) => port.postMessage({ method: 'hear', args: [value] })),
  }
}

export async function guest(methods) {
  const [port] = await receivePorts()
  return link(port, methods)
}
