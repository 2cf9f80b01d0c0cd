import assert from 'node:assert/strict'
import { test } from 'node:test'
import { createClient, createConnectorClient, PluginClient } from 'mortise-engine/client'
import { connectedHost, scriptedHost } from './scripted-host.js'

test('asks for a handshake, and answers one with its methods and a port', async (t) => {
  const host = scriptedHost(t, Object.assign(new PluginClient(), { methods: ['a'] }))
  const { lane, ...response } = await host.handshake()
  assert.deepEqual(host.outside[0], { action: 'request', key: 'handshake', id: -1, client: true })
  assert.deepEqual(response, { action: 'response', name: 'me', key: 'handshake', id: 0, payload: ['a'] })
  assert.ok(lane instanceof MessagePort)
  await host.client.onload()
  assert.deepEqual([host.client.name, host.client.isLoaded], ['me', true])
})

for (const offer of [{}, { lane: 2 }]) {
  test(`stays on the plain channel for the offer ${JSON.stringify(offer)}`, async (t) => {
    const host = scriptedHost(t)
    assert.equal('lane' in (await host.handshake(offer)), false)
    host.client.emit('a')
    host.client.emit('b')
    await host.drain()
    assert.deepEqual(
      host.outside.filter(({ action }) => action === 'emit').map(({ key }) => key),
      ['a', 'b'],
    )
  })
}

test('declines the lane on a connector that cannot transfer', () => {
  const sent = []
  let hear
  createConnectorClient({ send: (message) => sent.push(message), on: (callback) => (hear = callback) })
  hear({ action: 'request', key: 'handshake', id: 0, payload: ['me'], lane: 1 })
  assert.deepEqual(Object.keys(sent[1]), ['action', 'name', 'key', 'id', 'payload'])
})

test('answers a repeated handshake with a new port, and is activated once', async (t) => {
  const onActivation = t.mock.fn()
  const host = scriptedHost(t, Object.assign(new PluginClient(), { onActivation }))
  const first = await host.handshake()
  const call = host.client.call('other', 'slow')
  const { id } = await host.take('request')
  assert.notEqual((await host.handshake()).lane, first.lane)
  first.lane.postMessage({ action: 'response', id, payload: 'through the old port' })
  assert.equal(await call, 'through the old port')
  assert.equal(onActivation.mock.callCount(), 1)
})

test('keeps what is sent before the handshake, in order and as it was', async (t) => {
  const host = scriptedHost(t)
  const state = { step: 1 }
  host.client.on('editor', 'opened', () => {})
  const bad = assert.rejects(
    host.client.call('other', 'bad', () => {}),
    { name: 'DataCloneError' },
  )
  const good = host.client.call('other', 'good', state)
  state.step = 2
  host.client.emit('ready')
  await host.handshake()
  const [on, request, emit, ...rest] = await host.drain()
  assert.deepEqual([on.action, request.payload, emit.key, rest], ['on', [{ step: 1 }], 'ready', []])
  host.send({ action: 'response', id: request.id, payload: 7 })
  assert.equal(await good, 7)
  await bad
})

test('a call that no host answers rejects, and is not sent to a host that comes later', async (t) => {
  const host = scriptedHost(t, new PluginClient({ connectTimeout: 5 }))
  host.client.on('editor', 'opened', () => {})
  await assert.rejects(host.client.call('files', 'remove'), { code: 'CONNECT_FAILED' })
  await assert.rejects(host.client.call('files', 'remove'), { code: 'CONNECT_FAILED' })
  await host.handshake()
  assert.deepEqual(await host.drain(), [{ action: 'on', name: 'editor', key: 'opened' }])
})

test('a throwing onActivation is logged and does not stop the handshake', async (t) => {
  const logged = t.mock.method(console, 'error', () => {})
  const client = new PluginClient()
  client.onActivation = () => {
    client.methods = ['late']
    throw new Error('oops')
  }
  assert.deepEqual((await scriptedHost(t, client).handshake()).payload, ['late'])
  assert.equal(logged.mock.calls[0].arguments[0].message, 'oops')
})

test('calls in flight and later ones reject when the transport ends', async (t) => {
  const host = await connectedHost(t)
  const call = host.client.call('other', 'slow')
  host.disconnect()
  await assert.rejects(call, { code: 'DISCONNECTED' })
  await assert.rejects(host.client.call('other', 'later'), { code: 'DISCONNECTED' })
})

test('a client that is connected anew leaves its old host and keeps its subscriptions', async (t) => {
  const { client } = await connectedHost(t)
  client.on('editor', 'opened', () => {})
  const lost = assert.rejects(client.call('other', 'slow'), { code: 'DISCONNECTED' })
  const next = await connectedHost(t, client)
  await lost
  assert.deepEqual(await next.drain(), [{ action: 'on', name: 'editor', key: 'opened' }])
})

test('ignores what is not an envelope, and answers to nothing that it asked', async (t) => {
  const host = await connectedHost(t)
  const strays = ['response', 'yield', 'end', 'pull', 'stop', 'abort', 'notification', 'request', 'new']
  for (const junk of [5, 'text', [null, [1]], ...strays.map((action) => ({ action, id: 99 }))]) {
    host.send(junk)
  }
  assert.deepEqual(await host.drain(), [])
})

test('createClient says what it needs where there is no frame or worker', () => {
  assert.throws(() => createClient(), /needs a frame or a worker/)
})

test('when the host could not read a message, calls in flight reject and later ones work', async (t) => {
  const host = await connectedHost(t)
  const call = host.client.call('other', 'unreadable')
  await host.take('request')
  host.send({ action: 'lost' })
  await assert.rejects(call, { code: 'BAD_MESSAGE' })
  const later = host.client.call('other', 'echo')
  host.send({ action: 'response', id: (await host.take('request')).id, payload: 1 })
  assert.equal(await later, 1)
})

test('says which message it could not read, as Chromium gives null for one that is too deep', async (t) => {
  const host = await connectedHost(t)
  await host.drain()
  host.send(null)
  assert.deepEqual(await host.drain(), [{ action: 'lost', at: 2 }])
})

test('when the host says which message it could not read, that call alone rejects', async (t) => {
  const host = await connectedHost(t)
  const readable = host.client.call('other', 'slow')
  const { id } = await host.take('request')
  const unreadable = host.client.call('other', 'unreadable')
  await host.take('request')
  host.send({ action: 'lost', at: 2 })
  await assert.rejects(unreadable, { code: 'BAD_MESSAGE' })
  host.send({ action: 'response', id, payload: 1 })
  assert.equal(await readable, 1)
})

test('a call that comes before the handshake is answered after it', async (t) => {
  const host = scriptedHost(t, Object.assign(new PluginClient(), { methods: ['ping'], ping: () => 'pong' }))
  host.request(7, 'ping')
  await host.handshake({})
  assert.equal((await host.take('response')).payload, 'pong')
})

test('a misspelt allowOrigins is not ignored in silence', (t) => {
  const printed = t.mock.method(console, 'error', () => {})
  assert.ok(new PluginClient({ allowedOrigins: ['https://ide.example.com'] }))
  assert.match(printed.mock.calls[0].arguments[0], /allowedOrigins has no effect/)
})
