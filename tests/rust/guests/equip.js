/** Gives a client of any generation the methods that the tests call. */
export function equip(client) {
  const methods = {
    echo: (...args) => args,
    caller: () => client.currentRequest.from,
    fail: (message) => Promise.reject(new Error(message)),
    relay: (...call) => client.call(...call),
    announce: (...event) => client.emit(...event),
    hear: (name, event, how) => client[how](name, event, (...args) => client.call('probe', 'note', ...args)),
    ask: () => client.askUserPermission('ask'),
    serve: () => client.createService('maths', { double: (n) => 2 * n }).then(() => {}),
    burst: (count) => Promise.all(Array.from({ length: count }, (_, n) => client.call('probe', 'echo', n))),
    make: (kind) => values[kind](),
    codeOf: (...call) => client.call(...call).catch(({ code }) => code),
    codeOfSending: (kind) => methods.codeOf('probe', 'echo', values[kind]()),
    giveUp() {
      const code = methods.codeOf('probe', 'hang')
      client.cancel('probe', 'hang')
      return code
    },
    hang() {
      client.currentRequest.signal.addEventListener('abort', () => client.call('probe', 'note', 'aborted'))
      client.call('probe', 'note', 'hanging')
      return new Promise(() => {})
    },
    reload() {
      location.reload()
      return new Promise(() => {})
    },
  }
  const onDeactivation = () => client.call('probe', 'note', 'saved')
  return Object.assign(client, methods, { methods: Object.keys(methods), onDeactivation })
}

/** Values that a Rust host must refuse. */
const values = {
  bytes: () => new Uint8Array(4),
  bigint: () => 1n,
  text: () => 'x'.repeat(200_000),
  sparse: () => Object.assign([], { length: 2 ** 32 - 1 }),
  circle() {
    const list = []
    list.push(list)
    return list
  },
  shared() {
    let list = []
    for (let depth = 0; depth < 60; depth++) list = [list, list]
    return list
  },
  async *stream() {
    yield 1
  },
}
