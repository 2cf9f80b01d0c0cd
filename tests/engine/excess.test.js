// What one plugin can make the engine do, or keep, by asking too much.
import assert from 'node:assert/strict'
import { LibraryPlugin, PluginConnector } from 'mortise-engine'
import { deferred, failure, never, scenario, SECOND, states, watch } from './scenario.js'

const times = (count, make) => Array.from({ length: count }, (_, index) => make(index))

/** Starts a plugin outside the page, on a transport that ends in the test. */
async function startPeer({ engine, manager }, name = 'peer') {
  class Peer extends PluginConnector {
    sent = []
    connect() {}
    disconnect() {}
    send(message) {
      this.sent.push(message)
    }
  }
  const peer = new Peer({ name, url: 'test:' })
  engine.register(peer)
  await manager.activatePlugin(name)
  return peer
}

scenario('cancels that each search a long backlog are refused for a while', async (rig) => {
  const peer = await startPeer(rig)
  await rig.start('files', { read: never, write() {} })
  for (let id = 0; id < 5000; id++) peer.getMessage({ action: 'request', name: 'files', key: 'read', id })
  for (let count = 0; count < 5000; count++)
    peer.getMessage({ action: 'cancel', name: 'files', key: 'write' })
  await rig.advance()
  assert.deepEqual(
    rig.reported('LIMIT_EXCEEDED').map(({ message }) => message),
    ['Plugin "peer" has asked for too many cancellations in too short a time.'],
  )
  await rig.advance(SECOND)
  peer.getMessage({ action: 'cancel', name: 'files' })
  await rig.advance()
  assert.equal(peer.sent.filter(({ error }) => error.startsWith('[CANCEL]')).length, 5000)
})

scenario('a list that is too long to start or stop is refused whole', async (rig) => {
  const peer = await startPeer(rig)
  rig.add('files')
  for (const method of ['activatePlugin', 'deactivatePlugin']) {
    const names = ['files', ...times(20_000, String)]
    await assert.rejects(peer.call('manager', method, names), failure('LIMIT_EXCEEDED', /too short a time/))
  }
  assert.equal(rig.row('files').state, 'inactive')
  await peer.call('manager', 'activatePlugin', ['files'])
  assert.equal(rig.row('files').state, 'active')
})

scenario('a plugin cannot swell its profile, and the host can', async ({ app, manager }) => {
  const fields = (count) => Object.fromEntries(times(count, (index) => [`field${index}`, index]))
  const update = (changes) => app.call('manager', 'updateProfile', changes)
  await update({ methods: times(2000, String), ...fields(198) })
  for (const methods of [times(2001, String), ['m'.repeat(1025)]])
    await assert.rejects(update({ methods }), failure('LIMIT_EXCEEDED', /2000 methods/))
  await assert.rejects(update({ another: 1 }), failure('LIMIT_EXCEEDED', /200 fields/))
  await assert.rejects(manager.call('app', 'missing'), failure('NOT_EXPOSED', /"198","199",…$/))

  await manager.updateProfile({ name: 'app', ...fields(300) })
  await update({ methods: ['read'] })
  assert.deepEqual((await manager.getProfile('app')).methods, ['read'])
})

scenario('a handshake that lists too many methods fails', async (rig) => {
  const peer = await startPeer(rig)
  const refused = assert.rejects(peer.handshake(), failure('CONNECT_FAILED', /2000 methods/))
  await peer.getMessage({ action: 'response', id: peer.sent[0].id, payload: times(2001, String) })
  await refused
  assert.equal(peer.methods, undefined)
})

scenario('a name that a list repeats is asked about once', async ({ manager, app, add }) => {
  let asked = 0
  manager.canActivatePlugin = async () => ++asked > 0
  add('files')
  await app.call(
    'manager',
    'activatePlugin',
    times(1000, () => 'files'),
  )
  assert.equal(asked, 1)
})

scenario('calls that are cancelled at once share one question to the hooks', async (rig) => {
  const answer = deferred()
  let asked = 0
  rig.manager.canActivatePlugin = () => (asked++, answer.promise)
  rig.add('files', { read() {} })
  const cancelled = times(1000, () => [watch(rig.app.call('files', 'read')), rig.app.cancel('files')][0])
  const last = watch(rig.app.call('files', 'read'))
  await rig.advance()
  assert.equal(asked, 1)
  answer.resolve(true)
  await rig.advance()
  assert.deepEqual([...new Set(states(cancelled)), last.state], ['CANCELED', 'resolved'])
})

scenario('a plugin may wait for 10,000 activations, and others still for theirs', async (rig) => {
  const ready = deferred()
  const other = await rig.start('other')
  const names = times(100, (i) => rig.add(`slow${i}`, {}, { activate: () => ready.promise }).name)
  const ask = (asker, list) => watch(asker.call('manager', 'activatePlugin', list))
  const allowed = times(100, () => ask(rig.app, names))
  const later = [ask(rig.app, 'slow0'), ask(other, 'slow0')]
  await rig.advance()
  ready.resolve()
  await rig.advance()
  assert.deepEqual(
    [...new Set(states(allowed)), ...states(later)],
    ['resolved', 'LIMIT_EXCEEDED', 'resolved'],
  )
  await rig.app.call('manager', 'activatePlugin', 'slow0')
})

scenario('a long queue is not listed at each change, and its end is', async ({ app, start, advance }) => {
  const lengths = []
  await start('files', { async read() {} })
  app.on('files', 'queue', (queue) => lengths.push(queue.length))
  await Promise.all(times(2000, () => app.call('files', 'read')))
  await advance(SECOND)
  assert.deepEqual(lengths, [...times(257, (i) => i + 1), 0])
})

scenario('a listener that stops leaves no more than 4,096 payloads behind', async (rig) => {
  const events = times(5000, (i) => `event${i}`)
  const listener = await rig.start('listener')
  for (const event of events) listener.on('app', event, () => {})
  for (const event of events) rig.app.emit(event)
  await rig.manager.deactivatePlugin('listener')
  let replayed = 0
  for (const event of events) rig.app.on('app', event, () => replayed++)
  assert.equal(replayed, 4096)
})

scenario('a grant for a service does not reach the plugin’s own methods', async ({ engine, app, start }) => {
  engine.register(new LibraryPlugin({ erase: () => 'erased' }, { name: 'files', methods: ['erase'] }))
  const guest = await start({ name: 'guest', permissions: ['files.git.*'] })
  await assert.rejects(guest.call('files.git', 'erase'), failure('DENIED', /"files\.erase"/))
  assert.equal(await app.call('files.git', 'erase'), 'erased')
})
