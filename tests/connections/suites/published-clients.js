import assert from 'node:assert/strict'
import { until } from '../../support/index.js'
import { it } from './it.js'

export function publishedClients(rig) {
  for (const kind of ['plugin-webview', 'plugin-iframe', 'worker', 'plugin-ws']) {
    it(`${kind}: calls pass each way, with results, failures and the caller's name`, async () => {
      const guest = await rig.start(kind)
      const { host } = rig
      const values = [0, '', false, null, 'é😀', { deep: [{ list: [1] }] }]
      assert.deepEqual(await host.call('guest', 'echo', ...values), values)
      assert.equal(await host.call('guest', 'caller'), 'probe')
      await assert.rejects(host.call('guest', 'fail', 'No disk'), { message: 'No disk' })
      await assert.rejects(host.call('guest', 'hear'), { code: 'NOT_EXPOSED' })

      assert.equal(await guest.run(({ client }) => client.name), 'guest')
      assert.deepEqual(await guest.call('files', 'echo', ...values), values)
      await guest.call('files', 'note', 1)
      await assert.rejects(guest.call('files', 'fail', 'Full'), { message: 'Error from IDE : Full' })
      await assert.rejects(guest.call('files', 'secret'), /secret.*not exposed/)
      await assert.rejects(guest.call('udapp', 'runTx'), /udapp/)
      assert.deepEqual(await host.notes(), [['guest', 1]])

      assert.equal(await host.call('guest', 'ask'), true)
      assert.deepEqual(await host.run(({ manager }) => manager.asked), [['probe', 'guest', 'ask', 'May I?']])
    })

    it(`${kind}: events pass each way, with on, once and off`, async () => {
      const guest = await rig.start(kind)
      const { host } = rig
      await host.hear('guest', 'saved')
      await guest.run(({ client }) => client.emit('saved', 'a.sol', 2))
      await guest.hear('files', 'changed')
      await guest.hear('files', 'opened', 'once')
      assert.deepEqual(await host.heard(), [['a.sol', 2]])

      for (const event of ['changed', 'opened', 'opened', 'changed']) await host.emit('files', event, event)
      await guest.heard()
      await guest.run(({ client }) => client.off('files', 'changed'))
      await guest.heard()
      await host.emit('files', 'changed', 'too late')
      assert.deepEqual(await guest.heard(), [['changed'], ['opened'], ['changed']])
      assert.equal((await guest.received('notification')).length, 3)
    })

    it(`${kind}: deactivation ends the guest and its calls, and it can start again`, async () => {
      const guest = await rig.start(kind)
      const { host } = rig
      const { rejected } = await rig.hang(guest, 'DEACTIVATED')
      await host.deactivate()
      await rejected
      await until(() => guest.closed)
      assert.deepEqual(await host.frames(), [])
      await host.activate()
      assert.deepEqual(await host.call('guest', 'echo', 1), [1])
    })
  }

  for (const kind of ['plugin-webview', 'plugin-iframe']) {
    it(`${kind}: gets the theme on load, and its changes`, async () => {
      const guest = await rig.start(kind)
      const hasTheme = (_, theme) => document.documentElement.style.getPropertyValue('--theme') === theme
      assert.ok(await guest.until(hasTheme, 'dark'))
      await rig.host.emit('theme', 'themeChanged', { quality: 'light', url: `${rig.site.origin}/theme.css` })
      assert.ok(await guest.until(hasTheme, 'light'))
    })
  }

  it('a frame, a worker and a socket call and hear one another', async () => {
    const frame = await rig.start('plugin-webview', { name: 'frame' })
    const worker = await rig.start('worker', { name: 'worker' })
    const socket = await rig.start('plugin-ws', { name: 'socket' })
    assert.equal(await frame.call('worker', 'caller'), 'frame')
    assert.equal(await worker.call('socket', 'caller'), 'worker')
    assert.equal(await socket.call('frame', 'caller'), 'socket')
    await frame.hear('socket', 'built')
    await socket.run(({ client }) => client.emit('built', 7))
    await socket.heard()
    assert.deepEqual(await frame.heard(), [[7]])
  })

  it('a client cancels its call', async () => {
    const guest = await rig.start('worker')
    const rejected = assert.rejects(guest.call('files', 'hold'), /\[CANCEL\] Canceled call hold from guest/)
    await rig.host.until(({ files }) => files.held.length)
    await guest.run(({ client }) => client.cancel('files', 'hold'))
    await rejected
  })

  it('a call that is never answered times out, and the queue goes on', async () => {
    await rig.start('worker', {}, { queueTimeout: 200 })
    await assert.rejects(rig.host.call('guest', 'hang'), {
      message: '[TIMEOUT] Timeout for call hang from probe',
    })
    await rig.host.reconnected()
  })
}
