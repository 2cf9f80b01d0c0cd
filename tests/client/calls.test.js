import assert from 'node:assert/strict'
import { test } from 'node:test'
import { PluginClient } from 'mortise-engine/client'
import { connectedHost, gate } from './scripted-host.js'

const plugin = (methods) => Object.assign(new PluginClient(), methods, { methods: Object.keys(methods) })

test('only listed methods can be called', async (t) => {
  const secret = t.mock.fn()
  const host = await connectedHost(t, Object.assign(plugin({ open: () => 1 }), { secret }))
  for (const key of ['secret', 'call', 'emit', 'constructor', '__proto__', 'toString', 'missing']) {
    host.request(1, key)
    const { error, thrown } = await host.take('response')
    assert.deepEqual(
      [error, thrown.code],
      [`Method ${key} of me is not listed or not defined.`, 'NOT_EXPOSED'],
    )
  }
  assert.equal(secret.mock.callCount(), 0)
  host.request(2, 'canDeactivate', [{ name: 'other' }])
  assert.equal((await host.take('response')).payload, true)
})

test('a call to a service reaches the method with its path', async (t) => {
  const host = await connectedHost(
    t,
    Object.assign(plugin({ read: () => 'root' }), { 'git.read': () => 'git' }),
  )
  host.send({
    action: 'request',
    id: 1,
    key: 'read',
    payload: [],
    requestInfo: { from: 'a', path: 'me.git' },
  })
  assert.equal((await host.take('response')).payload, 'git')
})

test('whatever a method throws, its caller gets a failure', async (t) => {
  const loop = {}
  loop.self = loop
  const reasons = [undefined, null, 0, '', 'text', { status: 4 }, loop, new Error(''), Symbol('s')]
  const host = await connectedHost(t, plugin({ fail: (index) => Promise.reject(reasons[index]) }))
  reasons.forEach((_, index) => host.request(index, 'fail', [index]))
  const errors = []
  for (const _ of reasons) errors.push((await host.take('response')).error)
  assert.deepEqual(errors, [
    'undefined',
    'null',
    '0',
    'Error',
    'text',
    '{"status":4}',
    'Error',
    'Error',
    'Symbol(s)',
  ])
})

test('an error that comes as text reads as it does in the Remix client', async (t) => {
  const host = await connectedHost(t)
  const call = host.client.call('a', 'b')
  host.send({ action: 'response', id: (await host.take('request')).id, error: 'no' })
  await assert.rejects(call, { message: 'Error from IDE : no' })
})

test('the caller is kept across awaits, and across the answers to its own calls', async (t) => {
  const client = plugin({
    async who() {
      await this.call('other', 'anything')
      return this.currentRequest.from
    },
  })
  const host = await connectedHost(t, client)
  host.request(1, 'who', [], 'alice')
  host.send({ action: 'response', id: (await host.take('request')).id })
  assert.equal((await host.take('response')).payload, 'alice')
  assert.equal(client.currentRequest, undefined)
})

test('while callers overlap, each is known before its first await and none is mistaken after it', async (t) => {
  const gates = { alice: gate(), bob: gate() }
  const client = plugin({
    async who() {
      const before = this.currentRequest.from
      await gates[before]
      return [before, this.currentRequest.from]
    },
  })
  const host = await connectedHost(t, client)
  host.request(1, 'who', [], 'alice')
  host.request(2, 'who', [], 'bob')
  await host.drain()
  await assert.rejects(client.askUserPermission('who'), { code: 'CALLER_IN_DOUBT' })
  gates.alice.open()
  assert.deepEqual((await host.take('response')).payload, ['alice', '(unknown)'])
  gates.bob.open()
  assert.deepEqual((await host.take('response')).payload, ['bob', 'bob'])
})

test('overlapping calls from one plugin leave no doubt', async (t) => {
  const host = await connectedHost(t, plugin({ wait: gate }))
  host.request(1, 'wait', [], 'alice')
  host.request(2, 'wait', [], 'alice')
  await host.drain()
  assert.equal(host.client.currentRequest.from, 'alice')
})

test('askUserPermission asks about a request that was kept from before an await', async (t) => {
  const overlap = gate()
  const client = plugin({
    wait: gate,
    async write() {
      const request = this.currentRequest
      await overlap
      return this.askUserPermission('write', 'Sure?', request)
    },
  })
  const host = await connectedHost(t, client)
  assert.equal(await client.askUserPermission('write'), true)
  host.request(1, 'write', [], 'alice')
  host.request(2, 'wait', [], 'bob')
  await host.drain()
  overlap.open()
  const { name, key, payload } = await host.take('request')
  assert.deepEqual([name, key, payload], ['manager', 'canCall', ['alice', 'me', 'write', 'Sure?']])
})

test('an abort fires the signal of its own call only', async (t) => {
  const signals = []
  const client = plugin({ wait: () => (signals.push(client.currentRequest.signal), gate()) })
  const host = await connectedHost(t, client)
  host.request(1, 'wait')
  host.request(2, 'wait')
  host.send({ action: 'abort', id: 2 })
  await host.drain()
  assert.deepEqual(
    signals.map(({ aborted }) => aborted),
    [false, true],
  )
})

test('customApi makes shortcuts', async (t) => {
  const customApi = { fs: { name: 'files', methods: ['read'] } }
  const host = await connectedHost(t, new PluginClient({ customApi }))
  host.client.fs.on('saved', () => {})
  void host.client.fs.read('a.txt')
  assert.deepEqual(await host.drain(), [
    { action: 'on', name: 'files', key: 'saved' },
    { action: 'request', name: 'files', key: 'read', payload: ['a.txt'], id: 1 },
  ])
})
