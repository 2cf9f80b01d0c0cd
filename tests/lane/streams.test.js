import assert from 'node:assert/strict'
import { test } from 'node:test'
import { PluginClient } from 'mortise-engine/client'
import { connectedHost, gate, scriptedHost } from '../client/scripted-host.js'

class Counter extends PluginClient {
  methods = ['count', 'wait']
  produced = 0
  closed = gate()
  wait = gate

  async *count(items) {
    this.request = this.currentRequest
    try {
      if (items) yield* items.map((item) => (item === 'uncloneable' ? () => {} : item))
      else for (;;) yield this.produced++
    } finally {
      this.closed.open()
    }
  }
}

async function producing(t, ...args) {
  const host = await connectedHost(t, new Counter())
  host.request(1, 'count', args, 'alice')
  assert.deepEqual(await host.take('response'), { action: 'response', id: 1, stream: true })
  return host
}

async function consuming(t) {
  const host = await connectedHost(t)
  const call = host.client.call('other', 'count')
  const { id } = await host.take('request')
  host.send({ action: 'response', id, stream: true })
  const give = (...items) => host.send(items.map((payload) => ({ action: 'yield', id, payload })))
  return { host, id, give, stream: await call }
}

test('a producer runs no further than its credits, and never past the window', async (t) => {
  const host = await producing(t)
  for (const [credits, produced] of [
    ['many', 0],
    [3, 3],
    [Infinity, 19],
  ]) {
    host.send({ action: 'pull', id: 1, payload: credits })
    await host.drain()
    await host.drain()
    assert.equal(host.client.produced, produced)
  }
})

test('a stop closes the generator and fires its signal', async (t) => {
  const host = await producing(t)
  host.send({ action: 'pull', id: 1, payload: 1 })
  await host.take('yield')
  host.send({ action: 'stop', id: 1 })
  await host.client.closed
  await host.drain()
  assert.equal(host.client.request.signal.aborted, true)
})

test('a generator runs as its own caller while another is being served', async (t) => {
  const host = await producing(t)
  host.request(2, 'wait', [], 'bob')
  host.send({ action: 'pull', id: 1, payload: 1 })
  await host.take('yield')
  assert.equal(host.client.request.from, 'alice')
})

test('an uncloneable item ends the stream with an error, after those before it', async (t) => {
  const host = await producing(t, [1, 'uncloneable', 3])
  host.send({ action: 'pull', id: 1, payload: 16 })
  assert.equal((await host.take('end')).thrown.name, 'DataCloneError')
  assert.deepEqual(await host.drain(), [{ action: 'yield', id: 1, payload: 1 }])
  await host.client.closed
})

test('a stream is refused with a reason where there is no lane', async (t) => {
  const host = scriptedHost(t, new Counter())
  await host.handshake({})
  host.request(1, 'count')
  assert.equal((await host.take('response')).error, 'A stream needs the fast lane.')
})

test('a consumer asks for nothing until it reads, and for more once half is read', async (t) => {
  const { host, id, give, stream } = await consuming(t)
  assert.deepEqual(await host.drain(), [])
  const first = stream.next()
  assert.deepEqual(await host.drain(), [{ action: 'pull', id, payload: 16 }])
  give(...Array(16).keys())
  await first
  for (let n = 1; n < 7; n++) assert.equal((await stream.next()).value, n)
  assert.deepEqual(await host.drain(), [])
  await stream.next()
  assert.deepEqual(await host.drain(), [{ action: 'pull', id, payload: 8 }])
})

test('returning from a stream stops it and settles a read that waits', async (t) => {
  const { host, id, stream } = await consuming(t)
  const read = stream.next()
  await stream.return()
  assert.equal((await read).done, true)
  assert.deepEqual((await host.drain()).at(-1), { action: 'stop', id })
})

test('a producer that ignores its credits is stopped', async (t) => {
  const { host, give, stream } = await consuming(t)
  give(1)
  await host.take('stop')
  await assert.rejects(stream.next(), { code: 'BAD_MESSAGE' })
})

test('when the connection ends, a reader gets what had arrived and then the cause', async (t) => {
  const { host, give, stream } = await consuming(t)
  const first = stream.next()
  give('a', 'b')
  await host.drain()
  host.disconnect()
  assert.deepEqual([(await first).value, (await stream.next()).value], ['a', 'b'])
  await assert.rejects(stream.next(), { code: 'DISCONNECTED' })
  assert.equal((await stream.next()).done, true)
})
