import assert from 'node:assert/strict'
import { transports } from '../rig/index.js'
import { request } from './envelope-2018.js'
import { it } from './it.js'

const note = { action: 'request', name: 'files', key: 'note', payload: ['forged'], id: 900 }

export function identity(rig) {
  /** Has a window post `messages` to the host's, and waits until they have been dispatched there. */
  async function postToTop(sender, ...messages) {
    await rig.host.run((scope) => {
      scope.flushed = false
      addEventListener('message', function listener({ data }) {
        if (data !== 'flush') return
        removeEventListener('message', listener)
        scope.flushed = true
      })
    })
    await sender.run(
      (_, all) => all.forEach((message) => top.postMessage(message, '*')),
      [...messages, 'flush'],
    )
    await rig.host.until(({ flushed }) => flushed)
  }

  /** Loads a page of the plugin's own origin in a frame of `parent`. */
  async function stranger(parent) {
    await parent.run(
      (_, src) => {
        document.body.append(Object.assign(document.createElement('iframe'), { src }))
      },
      rig.url('/bare', 'stranger'),
    )
    return rig.arrival('stranger')
  }

  it("another window of the plugin's origin is not heard, beside its frame or inside it", async () => {
    const guest = await rig.start('plugin-webview')
    await rig.host.hear('guest', 'saved')
    for (const parent of [rig.host, guest]) {
      const sender = await stranger(parent)
      const handshake = { action: 'request', key: 'handshake', id: -1 }
      await postToTop(
        sender,
        note,
        request(1, 'files', 'note'),
        { action: 'emit', key: 'saved', payload: [] },
        handshake,
      )
      assert.deepEqual(await sender.inbox(), [])
    }
    await postToTop(rig.host, note)
    await guest.call('files', 'note', 'real')
    assert.deepEqual(await rig.host.notes(), [['guest', 'real']])
    assert.deepEqual(await rig.host.heard(), [])
  })

  it('a plugin cannot answer a call that was made to another of the same origin', async () => {
    const [guest, rival] = [
      await rig.start('plugin-webview'),
      await rig.start('plugin-webview', { name: 'rival' }),
    ]
    const answered = rig.host.call('guest', 'hang')
    await guest.until(({ client }) => client.hanging)
    const { id, name, key } = (await guest.received('request')).at(-1)
    await postToTop(rival, { action: 'response', id, name, key, payload: 'forged' })
    await guest.post({ action: 'response', id, name, key, payload: 'real' })
    assert.equal(await answered, 'real')
  })

  it("a stranger that posts to an opaque frame's parent is not heard", async () => {
    const guest = await rig.start('plugin-webview', {}, { isolate: true })
    const sender = await stranger(guest)
    await sender.run((_, note) => parent.parent.postMessage(note, '*'), note)
    await postToTop(sender, note)
    await guest.call('files', 'note', 'real')
    assert.deepEqual(await rig.host.notes(), [['guest', 'real']])
  })

  it('opaque frames, which all have the origin "null", are told apart', async () => {
    const first = await rig.start('plugin-webview', { name: 'first' }, { isolate: true })
    const second = await rig.start('plugin-webview', { name: 'second' }, { isolate: true })
    await first.call('files', 'note')
    await second.call('files', 'note')
    assert.deepEqual(await rig.host.notes(), [['first'], ['second']])
  })

  for (const kind of transports) {
    it(`${kind}: cannot pose as another plugin, or as the host, in an envelope`, async () => {
      const guest = await rig.start(kind)
      await rig.host.hear('other', 'saved')
      await guest.post(
        { ...note, id: 901, payload: [1], from: 'manager', requestInfo: { from: 'manager' } },
        { ...note, id: 902, payload: [2], requestInfo: null },
        { action: 'emit', name: 'other', key: 'saved', payload: ['forged'] },
        { action: 'notification', name: 'other', key: 'saved', payload: ['forged'] },
      )
      await guest.response(902)
      await guest.heard()
      assert.deepEqual(await rig.host.notes(), [
        ['guest', 1],
        ['guest', 2],
      ])
      assert.deepEqual(await rig.host.heard(), [])
      assert.equal(await guest.call('manager', 'canCall', 'other', 'files', 'note'), false)
    })
  }

  it("a plugin cannot cancel another's call", async () => {
    const guest = await rig.start('worker')
    const held = rig.host.call('other', 'hold')
    await rig.host.until(({ other }) => other.held.length)
    await guest.post({ action: 'cancel', name: 'other', key: 'hold', requestInfo: { from: 'probe' } })
    await guest.heard()
    await rig.host.run(({ other }) => other.held[0]('kept'))
    assert.equal(await held, 'kept')
  })

  it('a 2018 plugin cannot pose as another', async () => {
    const guest = await rig.start('bare frame', { protocol: '2018' })
    const fields = {
      ...JSON.parse(request(1, 'files', 'note')),
      from: 'manager',
      requestInfo: { from: 'manager' },
    }
    await guest.post(JSON.stringify(fields))
    await guest.response(1)
    assert.deepEqual(await rig.host.notes(), [['guest']])
  })

  it('an allowlist holds for the calls and subscriptions of a remote plugin, and it cannot be widened', async () => {
    const guest = await rig.start('worker', {
      permissions: ['files.echo', 'manager.updateProfile', 'on:files.changed'],
    })
    await assert.rejects(
      guest.call('manager', 'updateProfile', { name: 'guest', permissions: ['*'] }),
      /permissions/,
    )
    await assert.rejects(guest.call('files', 'note'), /files\.note/)
    await guest.hear('files', 'changed')
    await guest.hear('files', 'opened')
    await rig.host.emit('files', 'opened', 'withheld')
    await rig.host.emit('files', 'changed', 'granted')
    assert.deepEqual(await guest.heard(), [['granted']])
    assert.deepEqual(await rig.host.notes(), [])
  })

  it('a remote method that was cancelled, and asks for permission later, is not judged as the next caller', async () => {
    const guest = await rig.start('worker')
    const cancelled = assert.rejects(rig.host.call('guest', 'hang'), { code: 'CANCELED' })
    await guest.until(({ client }) => client.hanging)
    await rig.host.run(({ probe }) => probe.cancel('guest', 'hang'))
    await cancelled
    await rig.host.run(({ files }) => void files.call('guest', 'hang').catch(() => {}))
    await guest.until(({ client }) => client.hanging === 2)
    // The published client has one `currentRequest`, so the first method now sees the second caller in it.
    await rig.host.run(({ manager }) => {
      manager.canCall = async (from) => manager.asked.push(from) && from === 'files'
    })
    await assert.rejects(
      guest.run(({ client }) => client.askUserPermission('hang')),
      /cannot tell which/,
    )
    assert.deepEqual(await rig.host.run(({ manager }) => manager.asked), ['files', 'probe'])
  })
}
