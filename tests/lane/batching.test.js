import assert from 'node:assert/strict'
import { test } from 'node:test'
import { receiveMessageOnPort } from 'node:worker_threads'
import { transfer } from 'mortise-engine/client'
import { connectedHost, scriptedHost } from '../client/scripted-host.js'

/** Keeps a loaded machine from splitting a batch by time. */
const stopClock = (t) => t.mock.timers.enable({ apis: ['Date'] })
const batchSizes = (host) => host.messages.slice(0, -1).map((message) => message.length ?? 'alone')
const firstArguments = async (host) => (await host.drain()).map(({ payload }) => payload[0])

test('a lone message is on the port before its call returns', async (t) => {
  const host = scriptedHost(t)
  const { lane } = await host.handshake()
  host.client.emit('now')
  assert.deepEqual(receiveMessageOnPort(lane).message, { action: 'emit', key: 'now', payload: [] })
})

test('the rest of a tick goes in batches, in order', async (t) => {
  const host = await connectedHost(t)
  stopClock(t)
  const numbers = [...Array(600).keys()]
  for (const n of numbers) host.client.emit('n', n)
  assert.deepEqual(await firstArguments(host), numbers)
  assert.deepEqual(batchSizes(host), ['alone', 256, 256, 87])
})

test('messages that are some microtasks apart share a batch', async (t) => {
  const host = await connectedHost(t)
  stopClock(t)
  for (let turn = 0; turn < 500; turn++) {
    if (turn % 10 === 0) host.client.emit('n', turn)
    await undefined
  }
  await host.drain()
  assert.deepEqual(batchSizes(host), ['alone', 49])
})

test('a long task that reports progress is heard while it runs', async (t) => {
  const host = scriptedHost(t)
  const { lane } = await host.handshake()
  stopClock(t)
  for (const percent of [0, 50, 100]) {
    host.client.emit('progress', percent)
    assert.deepEqual([receiveMessageOnPort(lane).message].flat()[0].payload, [percent])
    t.mock.timers.tick(5)
  }
})

test('every kind of value arrives as structured cloning gave it when it was sent', async (t) => {
  const shared = { n: 1 }
  const loop = { n: 1 }
  loop.self = loop
  const values = [
    { deep: [{ n: 1 }] },
    JSON.parse('{"__proto__":{"n":1}}'),
    Object.assign(Array(3), { 1: 'holes' }),
    'abc'.match(/(?<letter>b)/),
    [shared, shared],
    loop,
    new Map([[1, { n: 1 }]]),
    { when: new Date(5), bytes: Uint8Array.of(1, 2) },
    Array.from({ length: 1000 }, (_, n) => ({ n })),
    { text: 'x'.repeat(100_000), big: 1n, nothing: undefined, zero: -0 },
  ]
  const expected = structuredClone(values)
  const host = await connectedHost(t)
  host.client.emit('first', 0)
  for (const value of values) host.client.emit('value', value)
  values[0].deep[0].n = values[8][999].n = shared.n = loop.n = values[7].bytes[0] = 2
  values[6].clear()
  const [, ...arrived] = await firstArguments(host)
  assert.deepEqual(arrived, expected)
  assert.equal(arrived[4][0], arrived[4][1])
})

test('an uncloneable value fails its own call, wherever it is in a burst', async (t) => {
  const host = await connectedHost(t)
  const values = [() => {}, 1, { deep: [Symbol('s')] }, 2, new WeakMap(), 3]
  const calls = Promise.allSettled(values.map((value) => host.client.call('other', 'echo', value)))
  for (const { id, payload } of await host.drain()) host.send({ action: 'response', id, payload: payload[0] })
  assert.deepEqual(
    (await calls).map(({ value, reason }) => value ?? reason.name),
    ['DataCloneError', 1, 'DataCloneError', 2, 'DataCloneError', 3],
  )
})

test('a marked value is moved in its turn, and its envelope lists what was moved', async (t) => {
  const host = await connectedHost(t)
  const bytes = Uint8Array.of(1, 2, 3)
  host.client.emit('a')
  host.client.emit('b')
  host.client.emit('c', transfer(bytes, [bytes.buffer]), transfer({ bytes }, [bytes.buffer]))
  assert.equal(bytes.length, 0)
  const [a, b, { payload, moved }] = await host.drain()
  assert.deepEqual([a.key, b.key, [...payload[0]], moved.length], ['a', 'b', [1, 2, 3], 1])
  assert.equal(moved[0], payload[0].buffer)
})
