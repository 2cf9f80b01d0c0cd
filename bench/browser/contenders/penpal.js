import { CallOptions, connect, WindowMessenger, WorkerMessenger } from 'penpal'
import { spawn } from '../spawn.js'

async function link(kind, peer, methods) {
  const messenger =
    kind === 'worker'
      ? new WorkerMessenger({ worker: peer })
      : new WindowMessenger({ remoteWindow: peer, allowedOrigins: ['*'] })
  const remote = await connect({ messenger, methods }).promise
  // Each property read makes a proxy, so a method is looked up once.
  const found = {}
  const call = (method, ...args) => (found[method] ??= remote[method])(...args)
  return {
    call,
    move: (method, buffer) => call(method, buffer, new CallOptions({ transferables: [buffer] })),
  }
}

export function host(methods) {
  const guests = []
  return {
    async connect(kind, url) {
      guests.push(await link(kind, await spawn(kind, url), methods))
      return guests.at(-1)
    },
    broadcast: (value) => guests.forEach(({ call }) => call('hear', value)),
  }
}

export function guest(methods) {
  return globalThis.parent ? link('frame', parent, methods) : link('worker', self, methods)
}
