import assert from 'node:assert/strict'
import { it } from './it.js'

export function values(rig) {
  for (const kind of ['plugin-webview', 'worker', 'plugin-ws']) {
    it(`${kind}: each generated value comes back equal, or is refused with a code`, async () => {
      await rig.start(kind, {}, { maxMessageSize: 1e6 })
      const summary = await rig.host.run(({ probe, sendValues, mortise }, isJson) => {
        const echo = (value) => probe.call('guest', 'echo', value).then(([copy]) => copy)
        return sendValues(echo, mortise.errorCode, { isJson })
      }, kind === 'plugin-ws')
      assert.deepEqual(summary, { faults: [], someArrive: true, someAreRefused: true })
    })
  }

  it('over a socket, what has a toJSON goes as before, and a missing last argument stays missing', async () => {
    await rig.start('plugin-ws')
    const echoed = await rig.host.run(({ probe }) =>
      probe.call('guest', 'echo', new Date(0), undefined, 1, undefined),
    )
    assert.deepEqual(echoed, ['1970-01-01T00:00:00.000Z', null, 1])
  })

  it('a worker that has stopped reading is given up before its events pile up', async () => {
    const guest = await rig.start('worker', {}, { maxHeldSize: 1e6 })
    await guest.hear('files', 'changed')
    await guest.run(({ client }) => {
      client.hang = () => {
        for (;;);
      }
    })
    const rejected = assert.rejects(rig.host.call('guest', 'hang'), {
      code: 'LIMIT_EXCEEDED',
      message: /unread/,
    })
    for (let round = 0; round < 60; round++)
      await rig.host.run(({ files }) => files.emit('changed', 'x'.repeat(1e5)))
    await rejected
  })

  it('a worker that reads may be sent far more than that', async () => {
    const guest = await rig.start('worker', {}, { maxHeldSize: 1e6 })
    for (let round = 0; round < 60; round++)
      await rig.host.run(({ probe }) => probe.call('guest', 'caller', 'x'.repeat(1e5)))
    assert.deepEqual(await guest.call('files', 'echo', 1), [1])
  })
}
