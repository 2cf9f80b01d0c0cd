// What a host puts in place of a connector's or a manager's methods sees the peer's traffic.
import assert from 'node:assert/strict'
import published from '@remixproject/plugin'
import { Engine, PluginManager } from 'mortise-engine'
import { never, scenario, SECOND, sleep, watch } from './scenario.js'
import { clientWith, join, Pipe, Wire } from './wire.js'

/** Logs each use of a port, and passes it on unless it is about `vault`. */
class Watched extends Wire {
  seen = []

  activate() {
    for (const port of ['call', 'cancel', 'on', 'once', 'off', 'emit']) {
      const inner = this[port]
      this[port] = (name, ...rest) => {
        this.seen.push(`${port} ${name}`)
        if (name !== 'vault') return inner(name, ...rest)
        return port === 'call' ? Promise.reject(new Error('Not the vault')) : undefined
      }
    }
    return super.activate()
  }
}

scenario('wrappers see, and can refuse, all that the peer does', async (ide) => {
  const vault = await ide.start('vault', { open: () => assert.fail('The vault was opened.') })
  const files = await ide.start('files', { read: () => 'text' })
  const guest = await join(ide, new Watched('guest'))
  const heard = []
  ide.app.on('guest', 'ready', (value) => heard.push(value))
  assert.equal((await guest.ask('vault', 'open')).error, 'Not the vault')
  assert.equal((await guest.ask('files', 'read')).payload, 'text')
  for (const name of ['vault', 'files']) await guest.say({ action: 'on', name, key: 'changed' })
  await guest.say({ action: 'emit', key: 'ready', payload: [1] })
  await guest.say({ action: 'cancel', name: 'files' })
  vault.emit('changed', 'secret')
  files.emit('changed', 'first')
  await guest.say({ action: 'off', name: 'files', key: 'changed' })
  files.emit('changed', 'second')
  const events = guest.sent.filter(({ action }) => action === 'notification').map(({ payload }) => payload)
  assert.deepEqual([heard, events], [[1], [['first']]])
  const seen = ['call vault', 'call files', 'on vault', 'on files', 'emit ready', 'cancel files', 'off files']
  assert.deepEqual(guest.seen, seen)
})

scenario('a wrapper that activate installs is not doubled by a restart', async (ide) => {
  const guest = await join(ide, new Watched('guest'))
  await guest.restart()
  await guest.ask('manager', 'isActive', 'app')
  assert.deepEqual(guest.seen, ['call manager'])
})

scenario('a call that has passed an asynchronous wrapper is still given up with its peer', async (ide) => {
  let signal
  const files = await ide.start('files', { wait: () => ((signal = files.currentRequest.signal), never()) })
  const guest = await join(ide, new Wire('guest'))
  const { call } = guest
  guest.call = (...args) => sleep(10).then(() => call(...args))
  void guest.ask('files', 'wait')
  await ide.advance(20)
  await ide.manager.deactivatePlugin('guest')
  assert.equal(signal.aborted, true)
  await ide.advance(20 * SECOND)
})

scenario('an overridden handshake runs once for each hello, and its base method greets', async (ide) => {
  let runs = 0
  class Counted extends Pipe {
    handshake() {
      runs++
      return super.handshake()
    }
  }
  await join(ide, new Counted({ name: 'guest' }, clientWith({ ping: () => 'pong' })))
  assert.deepEqual([await ide.app.call('guest', 'ping'), runs], ['pong', 1])
})

scenario('disconnect runs once, though activate was replaced', async (ide) => {
  let runs = 0
  await join(ide, Object.assign(new Wire('guest'), { activate() {}, disconnect: () => runs++ }))
  await ide.manager.deactivatePlugin('guest')
  assert.equal(runs, 1)
})

scenario('getMessage resolves after the reply, which has the request’s own fields', async (ide) => {
  const guest = await join(ide, new Wire('guest'))
  await guest.say({ action: 'request', id: 1, name: 'manager', key: 'isActive', payload: ['app'], tab: 7 })
  const [{ action, payload, tab }] = guest.sent
  assert.deepEqual([action, payload, tab], ['response', true, 7])
})

scenario(
  'a request that is queued for an outside party is asked about, and can be cancelled',
  async (ide) => {
    ide.manager.canCall = async (from) => from
    const gateway = await ide.start('gateway', { slow: never, ask: () => gateway.askUserPermission('ask') })
    assert.equal(await gateway.addRequest({ from: 'outsider' }, 'ask', []), 'outsider')
    const slow = watch(gateway.addRequest({ from: 'outsider' }, 'slow', []))
    await ide.advance()
    gateway.cancelRequests({ from: 'outsider' })
    await ide.advance()
    assert.equal(slow.reason, '[CANCEL] Canceled call slow from outsider')
  },
)

scenario('spies on the manager stay in place, and are called', async () => {
  class Manager extends PluginManager {
    deactivatePlugin(name) {
      return super.deactivatePlugin(name)
    }
  }
  const seen = []
  const manager = new Manager()
  const spy = (manager.activatePlugin = async (name) => seen.push(`activate ${name}`))
  new Engine().register(manager)
  Manager.prototype.deactivatePlugin = async (name) => seen.push(`deactivate ${name}`)
  await manager.activatePlugin('a')
  await manager.deactivatePlugin('a')
  assert.deepEqual([manager.activatePlugin, seen], [spy, ['activate a', 'deactivate a']])
})

const clients = {
  'this package’s client': () => [clientWith({ ping: () => 'pong' })],
  'the published client': () => [
    Object.assign(new published.PluginClient(), { methods: ['ping'], ping: () => 'pong' }),
    published.createConnectorClient,
  ],
}
for (const [kind, make] of Object.entries(clients)) {
  for (const isHelloLost of [false, true]) {
    if (isHelloLost && kind !== 'the published client') continue
    scenario(
      `a call that overtakes the handshake of ${kind} is answered${isHelloLost ? ', with no hello' : ''}`,
      async (ide) => {
        class Slow extends Pipe {
          getMessage(message) {
            if (message.id === -1 && isHelloLost) return undefined
            return sleep(50).then(() => super.getMessage(message))
          }
        }
        const { error } = console
        console.error = () => {}
        await join(ide, new Slow({ name: 'guest', methods: ['ping'] }, ...make()))
        const call = watch(ide.app.call('guest', 'ping'))
        await ide.advance(SECOND)
        console.error = error
        assert.equal(call.value, 'pong')
      },
    )
  }
}

scenario(
  'a client’s services are called by their path, and a prepared one is made on its first call',
  async (ide) => {
    const client = clientWith({})
    let made = 0
    client.prepareService('remote', () => (made++, { push: (branch) => `pushed ${branch}` }))
    await join(ide, new Pipe({ name: 'git' }, client))
    const local = await client.createService('local', { status: () => 'clean', _secret() {} })
    assert.deepEqual(
      [await ide.app.call('git.local', 'status'), local.methods, made],
      ['clean', ['status'], 0],
    )
    assert.deepEqual([await ide.app.call('git.remote', 'push', 'main'), made], ['pushed main', 1])
    for (const method of ['constructor', 'handshake', 'mortise.deactivate']) {
      await assert.rejects(ide.app.call('git.remote', method), { code: 'NOT_EXPOSED' })
    }
  },
)

scenario('a client saves its work when it is deactivated, and has a second for that', async (ide) => {
  const saved = []
  await ide.start('files', { write: (text) => saved.push(text) })
  const onDeactivation = () => client.call('files', 'write', 'draft').then(never)
  const client = clientWith({}, { onDeactivation })
  await join(ide, new Pipe({ name: 'notes' }, client))
  const stop = watch(ide.manager.deactivatePlugin('notes'))
  await ide.advance(SECOND - 1)
  assert.deepEqual([saved, stop.state], [['draft'], 'pending'])
  await ide.advance(2)
  assert.equal(stop.state, 'resolved')
})
