// What a plugin can make the host keep is bounded, and ends with the grant that allowed it.
import assert from 'node:assert/strict'
import { deferred, failure, scenario, states, watch } from './scenario.js'
import { join, Wire } from './wire.js'

function doubled(times, leaf = []) {
  let value = leaf
  for (let level = 0; level < times; level++) value = [value, value]
  return value
}

scenario('a shared part counts each time, and a way back once', async (ide) => {
  await ide.start('sink', { take() {} })
  const guest = await join(ide, new Wire('guest', { maxMessageSize: 100_000 }))
  const refusal = async (value) => (await guest.ask('sink', 'take', value)).error
  const tree = { children: [] }
  tree.children.push({ parent: tree }, { parent: tree })
  const bytes = new Uint8Array(60_000)
  const views = Array.from({ length: 100 }, (_, index) => bytes.subarray(index * 600, (index + 1) * 600))
  for (const small of [doubled(8), tree, views]) assert.equal(await refusal(small), undefined)

  const text = 'x'.repeat(200_000)
  const large = [doubled(25), [bytes, bytes], new Uint8Array(200_000).subarray(0, 1), Object(text)]
  large.push(Object(1n << 2_000_000n), new Map([[text, 1]]), new Error('', { cause: text }), new RegExp(text))
  for (const value of large) assert.match(await refusal(value), /too large/)
})

scenario('a chain of shared parts is as deep as it would be printed', async (ide) => {
  await ide.start('sink', { take() {} })
  const guest = await join(ide, new Wire('guest', { maxMessageDepth: 20 }))
  const links = [{}]
  for (let index = 0; index < 30; index++) links.push({ next: links.at(-1) })
  assert.match((await guest.ask('sink', 'take', links)).error, /nested too deeply/)
})

scenario('a profile is bounded in bytes, and what the host has put there is not counted', async (ide) => {
  const guest = await join(ide, new Wire({ name: 'guest', icon: 'x'.repeat(5e6) }))
  const update = (field) => guest.ask('manager', 'updateProfile', { [field]: 'x'.repeat(1e6) })
  for (const field of ['a', 'b', 'c', 'd', 'a']) assert.equal((await update(field)).error, undefined)
  assert.match((await update('e')).error, /more than 4194304 bytes/)
  assert.match((await guest.ask('manager', 'updateProfile', { permissions: doubled(20) })).error, /bytes/)
})

scenario('pending arguments are bounded, and their room comes back', async (ide) => {
  const gate = deferred()
  await ide.start('sink', { take: () => gate.promise })
  const guest = await join(ide, new Wire('guest', { maxHeldSize: 10_000 }))
  const send = () => guest.ask('sink', 'take', 'x'.repeat(4000))
  const held = [send(), send()]
  assert.match((await send()).error, /maxHeldSize/)
  gate.resolve('done')
  assert.deepEqual(
    (await Promise.all(held)).map(({ payload }) => payload),
    ['done', 'done'],
  )
  assert.equal((await send()).payload, 'done')
})

scenario('events past the bound are delivered, and not kept for later listeners', async (ide) => {
  const guest = await join(ide, new Wire('guest', { maxHeldSize: 10_000 }))
  const late = await ide.start('late')
  const [heard, replayed] = [[], []]
  for (const key of ['a', 'b', 'c']) {
    ide.app.on('guest', key, () => heard.push(key))
    await guest.say({ action: 'emit', key, payload: ['x'.repeat(4000)] })
    late.on('guest', key, () => replayed.push(key))
  }
  assert.deepEqual(
    [heard, replayed],
    [
      ['a', 'b', 'c'],
      ['a', 'b'],
    ],
  )
})

scenario(
  'revoking a grant fails the calls that it allowed, running or queued, and no others',
  async (ide) => {
    const gate = deferred()
    const ran = []
    const files = await ide.start('files', {
      write: () => (ran.push(files.currentRequest.signal), gate.promise),
      read: () => 'text',
    })
    const guest = await ide.start({ name: 'guest', permissions: ['files.*'] })
    const calls = ['write', 'write', 'read'].map((method) => watch(guest.call('files', method)))
    await ide.advance()
    await ide.manager.updateProfile({ name: 'guest', permissions: ['files.read'] })
    await ide.advance()
    gate.resolve()
    assert.deepEqual(states(calls), ['DENIED', 'DENIED', 'resolved'])
    assert.deepEqual(
      ran.map(({ aborted }) => aborted),
      [true],
    )
    await assert.rejects(guest.call('files', 'write'), failure('DENIED'))
  },
)

scenario('a stream is refused, and closed, where there is no lane to carry it', async (ide) => {
  let isClosed = false
  const iterator = { next: async () => ({ value: 1 }), return: async () => (isClosed = true) }
  await ide.start('files', { lines: () => ({ [Symbol.asyncIterator]: () => iterator }) })
  const guest = await join(ide, new Wire('guest'))
  assert.match((await guest.ask('files', 'lines')).error, /stream cannot be sent/)
  assert.equal(isClosed, true)
})
