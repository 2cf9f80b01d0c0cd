import assert from 'node:assert/strict'
import { transports } from '../rig/index.js'
import { it } from './it.js'

const noise = [
  null,
  42,
  true,
  '',
  'webpackHotUpdate',
  '{"action":',
  '"text"',
  [],
  [null, [1]],
  {},
  { type: 'devtools', source: 'an extension' },
  { action: 7 },
  { action: 'constructor' },
  { action: 'response', id: 123_456, payload: 'unasked' },
  { action: 'response', id: '__proto__', error: 'unasked' },
  { action: 'response' },
  { action: 'emit' },
  { action: 'emit', key: 'saved', payload: 5 },
  { action: 'emit', key: 'saved', payload: { length: 2 ** 32 } },
  { action: 'on' },
  { action: 'on', name: {}, key: [] },
  { action: 'off', name: 'files', key: 'never heard' },
  { action: 'cancel', name: 'nobody' },
  { action: 'request', name: 'files', key: 'note', payload: 'no id' },
  { action: 'pull', id: 1, payload: -1 },
  { action: 'yield', id: 1 },
]

const malformedRequests = [
  { action: 'request' },
  { action: 'request', name: 'files' },
  { action: 'request', name: ['files'], key: 'note', payload: [] },
  { action: 'request', name: 'files', key: { toString: 1 }, payload: [] },
  { action: 'request', name: 'files', key: 'note', payload: 'abc' },
  { action: 'request', name: 'files', key: 'note', payload: { length: 2 ** 32 } },
  { action: 'request', name: '__proto__', key: 'toString', payload: [] },
  { action: 'request', name: 'files', key: 'constructor', payload: [] },
  { action: 'request', name: '\ud800', key: '\u0000', payload: [] },
  { action: 'teleport', name: 'files', key: 'note', payload: [] },
]

export function badMessages(rig) {
  for (const kind of transports) {
    it(`${kind}: noise in mid-call harms neither the call nor the queue behind it`, async () => {
      const guest = await rig.start(kind)
      await rig.host.hear('guest', 'saved')
      const calls = Promise.all([rig.host.call('guest', 'hang'), rig.host.call('guest', 'echo', 'next')])
      await guest.until(({ client }) => client.hanging)
      const { id, name, key } = (await guest.received('request')).at(-1)
      const answer = { action: 'response', id, name, key }
      await guest.run(({ post, socket }) =>
        socket ? socket.send(new Uint8Array(4)) : post(new Map([[1n, 2]])),
      )
      await guest.post(...noise, { ...answer, payload: 'first' }, { ...answer, payload: 'again' })
      assert.deepEqual(await calls, ['first', ['next']])
      assert.deepEqual([await rig.host.notes(), await rig.host.heard()], [[], []])
    })

    it(`${kind}: a malformed request with an id gets an error`, async () => {
      const guest = await rig.start(kind)
      await guest.post(...malformedRequests.map((request, index) => ({ ...request, id: 900 + index })))
      await guest.heard()
      for (const [index, request] of malformedRequests.entries()) {
        assert.match((await guest.response(900 + index)).error, /\w/, JSON.stringify(request))
      }
      assert.deepEqual(await rig.host.notes(), [])
      await rig.host.diagnostic('BAD_MESSAGE')
    })

    it(`${kind}: a value that cannot be sent fails its own call or delivery alone`, async () => {
      const guest = await rig.start(kind)
      const { host } = rig
      await assert.rejects(guest.call('files', 'uncloneable'), /Error from IDE : .*(clone|BigInt)/)
      await assert.rejects(host.call('guest', 'uncloneable'), /clone|BigInt/)
      const sent = host.run(({ probe, files }) => probe.call('guest', 'echo', files.uncloneable()))
      await assert.rejects(sent, { code: 'NOT_CLONEABLE' })

      await guest.hear('files', 'changed')
      await host.hear('files', 'changed')
      await host.run(({ files }) => files.emit('changed', files.uncloneable()))
      await host.emit('files', 'changed', 'plain')
      assert.deepEqual(await guest.heard(), [['plain']])
      assert.equal(await host.run(({ heard }) => heard.length), 2)
      await host.diagnostic('NOT_CLONEABLE')
      assert.deepEqual(await host.call('guest', 'echo', 1), [1])
    })
  }

  it('a host method that fails with nothing, or with something odd, still fails the call', async () => {
    const guest = await rig.start('worker')
    await rig.host.run(({ files }) => {
      const reasons = [undefined, '', 0, new Error(), Object.create(null), Symbol('odd'), { run() {} }]
      files.fail = (index) => Promise.reject(reasons[index])
    })
    for (let index = 0; index < 7; index++)
      await assert.rejects(guest.call('files', 'fail', index), /Error from IDE/)
  })

  it("a listener that throws in a published client is not taken for the plugin's own event", async () => {
    const guest = await rig.start('worker')
    await rig.host.hear('guest', 'changed')
    await guest.run(({ client }) => void client.on('files', 'changed', () => client.fail('Bad listener')))
    await guest.heard()
    await rig.host.emit('files', 'changed')
    await guest.heard()
    await guest.heard()
    assert.deepEqual(await rig.host.heard(), [])
    assert.equal((await guest.received('notification')).length, 1)
  })

  it('a handshake answered with something other than a list of names exposes nothing', async () => {
    await rig.register('bare worker')
    const settled = Promise.allSettled([rig.host.activate()])
    const guest = await rig.arrival()
    await guest.post({ action: 'request', key: 'handshake', id: -1 })
    const { id } = await guest.until(({ inbox }) => inbox.at(-1))
    await guest.post({ action: 'response', name: 'guest', key: 'handshake', id, payload: 'echo' })
    await settled
    assert.deepEqual(await rig.host.run(({ guests }) => guests.guest.profile.methods ?? []), [])
  })

  it('more arguments than a function can take fail the call or the event alone', async () => {
    const guest = await rig.start('worker')
    await rig.host.hear('guest', 'saved')
    await guest.run(({ post }) => {
      const payload = Object.assign([], { length: 2e6 })
      post({ action: 'emit', key: 'saved', payload })
      post({ action: 'request', name: 'files', key: 'note', payload, id: 900 })
    })
    assert.match((await guest.response(900)).error, /\w/)
    assert.deepEqual(await guest.call('files', 'echo', 1), [1])
  })

  it('a plugin that keeps saying hello still ends up connected', async () => {
    const guest = await rig.start('worker')
    await guest.post(...Array.from({ length: 300 }, () => ({ action: 'request', key: 'handshake', id: -1 })))
    await rig.host.reconnected()
    assert.deepEqual(await guest.call('files', 'echo', 1), [1])
  })
}
