import assert from 'node:assert/strict'
import { test } from 'node:test'
import { PluginClient } from 'mortise-engine/client'
import { connectedHost } from '../client/scripted-host.js'

/** What a caller catches when a response carries `failure`. */
async function receive(host, failure) {
  const call = host.client.call('other', 'fail').catch((error) => error)
  host.send({ ...failure, action: 'response', id: (await host.take('request')).id })
  return call
}

/** Has a method throw `reason`, and hands its response back as the answer to a call. */
async function roundTrip(t, reason) {
  const client = Object.assign(new PluginClient(), { methods: ['fail'], fail: () => Promise.reject(reason) })
  const host = await connectedHost(t, client)
  host.request(1, 'fail')
  return receive(host, await host.take('response'))
}

const fields = ({ name, message, code, stack }) => ({ name, message, code, stack })

test('an error keeps its name, message, code, stack and causes', async (t) => {
  const cause = new RangeError('inner', { cause: { line: 3 } })
  const sent = Object.assign(new Error('outer', { cause }), { name: 'DiskError', code: 'EFULL' })
  const error = await roundTrip(t, sent)
  assert.ok(error instanceof Error && error.cause instanceof Error)
  assert.deepEqual([fields(error), fields(error.cause)], [fields(sent), fields(cause)])
  assert.deepEqual(error.cause.cause, { line: 3 })
})

test('an object with a message and a code counts as an error', async (t) => {
  const error = await roundTrip(t, { code: 4001, message: 'User rejected' })
  assert.deepEqual([error.message, error.code, 'cause' in error], ['User rejected', 4001, false])
})

test('a cause that cannot be cloned comes as text', async (t) => {
  const error = await roundTrip(t, new Error('outer', { cause: { id: 1, retry() {} } }))
  assert.equal(error.cause, '{"id":1}')
})

test('a circular chain of causes is cut', async (t) => {
  const sent = new Error('again')
  sent.cause = sent
  let length = 0
  for (let error = await roundTrip(t, sent); error; error = error.cause) length++
  assert.equal(length, 9)
})

test('fields of the wrong type in a packed error are dropped', async (t) => {
  const thrown = { name: 1, message: 'm', code: {}, stack: [], extra: true }
  const error = await receive(await connectedHost(t), { error: 'm', thrown })
  assert.deepEqual(
    [error.name, error.code, typeof error.stack, error.extra],
    ['Error', undefined, 'string', undefined],
  )
})
