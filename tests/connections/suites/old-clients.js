import assert from 'node:assert/strict'
import { oldClients } from '../rig/site.js'
import { it } from './it.js'

export function oldClientsRun(rig) {
  async function start(path) {
    const profile = { name: 'guest', url: rig.url(path), location: 'sidePanel', methods: ['echo', 'fail'] }
    await rig.host.register('IframePlugin', profile)
    await rig.host.activate()
    return rig.arrival()
  }

  /** Two calls, so that any repeat of the first has arrived by the answer to the second. */
  async function assertRunsOnce(guest) {
    await guest.call('files', 'note', 'paid')
    await guest.call('files', 'echo')
    assert.deepEqual(await rig.host.notes(), [['guest', 'paid']])
  }

  for (const name of oldClients) {
    const path = `/${name.replace('.', '-')}`

    it(`${name}: calls go both ways and run once, and an error is an answer`, async () => {
      const guest = await start(path)
      await assertRunsOnce(guest)
      assert.deepEqual(await rig.host.call('guest', 'echo', 1), [1])
      await assert.rejects(rig.host.call('guest', 'fail', 'Out of ink'), /Out of ink/)
    })

    it(`${name}: a call runs once after a load event, and after a reload`, async () => {
      const before = await start(path)
      await rig.host.run(({ panel }) => panel.views.get('guest').dispatchEvent(new Event('load')))
      await rig.host.reconnected()
      await assertRunsOnce(before)
      await rig.host.run(({ files }) => files.notes.splice(0))
      await before.run(() => void setTimeout(() => location.reload()))
      const after = await rig.arrival()
      await after.until(({ client }) => client.isLoaded ?? client.loaded)
      await assertRunsOnce(after)
    })

    if (name.includes('alpha')) continue

    it(`${name}: a call runs once though the client is slow to answer`, async () => {
      await assertRunsOnce(await start(`${path}/slow`))
    })

    it(`${name}: a call runs once though the host has asked for a second handshake`, async () => {
      const guest = await start(path)
      await rig.host.run(({ guests }) => guests.guest.handshake())
      await assertRunsOnce(guest)
    })
  }
}
