import assert from 'node:assert/strict'
import { test } from 'node:test'
import { connectedHost } from './scripted-host.js'

const event = (...payload) => ({ action: 'notification', name: 'editor', key: 'opened', payload })
const actions = async (host) => (await host.drain()).map(({ action }) => action)

test('many listeners share one subscription, which ends with the last of them', async (t) => {
  const host = await connectedHost(t)
  const heard = []
  const stops = ['a', 'b'].map((id) => host.client.subscribe('editor', 'opened', (n) => heard.push(id + n)))
  host.send(event(1))
  assert.deepEqual(await actions(host), ['on'])
  stops[0]()
  stops[0]()
  host.send(event(2))
  assert.deepEqual(await actions(host), [])
  stops[1]()
  assert.deepEqual(await actions(host), ['off'])
  assert.deepEqual(heard, ['a1', 'b1', 'b2'])
})

test('a late listener gets the last event, and the others do not get it twice', async (t) => {
  const host = await connectedHost(t)
  const heard = []
  host.client.on('editor', 'opened', (n) => heard.push(`early ${n}`))
  host.send(event(1))
  await host.drain()
  host.client.on('editor', 'opened', (n) => heard.push(`late ${n}`))
  await host.drain()
  assert.deepEqual(heard, ['early 1', 'late 1'])
})

test('once hears one event and leaves other listeners alone', async (t) => {
  const host = await connectedHost(t)
  const heard = []
  host.client.once('editor', 'opened', (n) => heard.push(`once ${n}`))
  host.client.on('editor', 'opened', (n) => heard.push(`on ${n}`))
  host.send([event(1), event(2)])
  assert.deepEqual(await actions(host), ['on'])
  assert.deepEqual(heard, ['once 1', 'on 1', 'on 2'])
})

test('off removes every listener, and an old disposer cannot remove a newer one', async (t) => {
  const host = await connectedHost(t)
  const heard = []
  const stop = host.client.subscribe('editor', 'opened', () => heard.push('old'))
  host.client.off('editor', 'opened')
  host.client.off('editor', 'never listened to')
  host.client.on('editor', 'opened', () => heard.push('new'))
  stop()
  host.send(event())
  assert.deepEqual(await actions(host), ['on', 'off', 'on'])
  assert.deepEqual(heard, ['new'])
})

test('a throwing listener stops neither the others nor the rest of a batch', async (t) => {
  const logged = t.mock.method(console, 'error', () => {})
  const host = await connectedHost(t)
  const heard = []
  host.client.on('editor', 'opened', () => assert.fail('oops'))
  host.client.on('editor', 'opened', (n) => heard.push(n))
  host.send([event(1), event(2)])
  await host.drain()
  assert.deepEqual([heard, logged.mock.callCount()], [[1, 2], 2])
})
