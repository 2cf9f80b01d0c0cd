import assert from 'node:assert/strict'
import { transports } from '../rig/index.js'
import { request } from './envelope-2018.js'
import { it } from './it.js'

const nested = (depth) => JSON.parse('['.repeat(depth) + ']'.repeat(depth))

/** Makes `count` calls at once, and gives the messages of those that failed. */
function burst(guest, count, ...call) {
  return guest.run(
    async ({ client }, count, call) => {
      const outcomes = await Promise.allSettled(Array.from({ length: count }, () => client.call(...call)))
      return outcomes.flatMap(({ reason }) => reason?.message ?? [])
    },
    count,
    call,
  )
}

export function limits(rig) {
  const shapes = {
    maxMessageSize: {
      limit: 10_000,
      within: 'x'.repeat(1000),
      past: 'x'.repeat(20_000),
      result: ['text', 20_000],
    },
    maxMessageDepth: { limit: 20, within: nested(10), past: nested(40), result: ['nest', 40] },
  }

  for (const kind of transports) {
    for (const [option, { limit, within, past, result }] of Object.entries(shapes)) {
      it(`${kind}: a call, an event or a result past ${option} is refused, and the next one passes`, async () => {
        const guest = await rig.start(kind, {}, { [option]: limit, queueTimeout: 600_000 })
        const { host } = rig
        await host.hear('guest', 'saved')
        await assert.rejects(guest.call('files', 'note', past), new RegExp(option))
        await assert.rejects(host.call('guest', ...result), { code: 'LIMIT_EXCEEDED' })
        await guest.run(({ client }, value) => client.emit('saved', value), past)
        await guest.call('files', 'note', within)
        assert.deepEqual(await host.notes(), [['guest', within]])
        assert.deepEqual(await host.heard(), [])
        await host.diagnostic('LIMIT_EXCEEDED')
      })
    }

    it(`${kind}: the defaults pass 20 MB of compiler output and a burst of calls`, async () => {
      const guest = await rig.start(kind, {}, { queueTimeout: 60_000 })
      assert.equal(
        await rig.host.run(async ({ probe }) => (await probe.call('guest', 'text', 2e7)).length),
        2e7,
      )
      assert.deepEqual(await burst(guest, 1000, 'files', 'nothing'), [])
    })
  }

  it('size counts wherever the bytes are', async () => {
    const guest = await rig.start('worker', {}, { maxMessageSize: 10_000 })
    // WebKit visits every hole to send an array, which takes the guest half a minute for the longer one.
    const holes = rig.browserName === 'webkit' ? 2 ** 20 : 2 ** 31
    const passed = await guest.run(async ({ client }, length) => {
      const text = 'x'.repeat(20_000)
      const values = {
        buffer: new ArrayBuffer(20_000),
        view: new Uint8Array(20_000).subarray(0, 1),
        blob: new Blob([text]),
        key: { [text]: 1 },
        map: new Map([[1, text]]),
        set: new Set([text]),
        boxed: Object(text),
        error: new Error(text),
        numbers: Array.from(text, () => 1),
        sparse: Object.assign([], { length }),
        property: Object.assign([], { text }),
      }
      const passes = ([name, value]) =>
        client.call('files', 'nothing', value).then(
          () => name,
          () => [],
        )
      return (await Promise.all(Object.entries(values).map(passes))).flat()
    }, holes)
    assert.deepEqual(passed, [])
  })

  it('a value with cycles or shared parts passes, and keeps them', async () => {
    const guest = await rig.start('worker')
    const intact = await guest.run(async ({ client }) => {
      let shared = []
      for (let level = 0; level < 12; level++) shared = [shared, shared]
      const value = { shared }
      value.self = value
      const [copy] = await client.call('files', 'echo', value)
      return copy.self === copy && copy.shared[0] === copy.shared[1]
    })
    assert.equal(intact, true)
  })

  it('text nested far deeper than any stack is refused', async () => {
    const guest = await rig.start('plugin-ws')
    const payload = '['.repeat(200_000) + ']'.repeat(200_000)
    await guest.post(`{"action":"request","name":"files","key":"note","id":900,"payload":${payload}}`)
    assert.match((await guest.response(900)).error, /maxMessageDepth/)
    assert.deepEqual(await guest.call('files', 'echo', 1), [1])
    assert.deepEqual(await rig.host.notes(), [])
  })

  it('a 2018 request past a limit gets an error', async () => {
    const guest = await rig.start(
      'bare frame',
      { protocol: '2018' },
      { maxMessageSize: 10_000, maxMessageDepth: 20 },
    )
    await guest.post(request(1, 'files', 'note', 'x'.repeat(20_000)), request(2, 'files', 'note', nested(40)))
    assert.match((await guest.response(1)).error, /maxMessageSize/)
    assert.match((await guest.response(2)).error, /maxMessageDepth/)
    assert.deepEqual(await rig.host.notes(), [])
  })

  it('past maxMessageRate calls are refused, others are served, and the plugin recovers', async () => {
    const guest = await rig.start('worker', {}, { maxMessageRate: 20 })
    const neighbour = await rig.start('worker', { name: 'neighbour' })
    const [refusals, others] = await Promise.all([
      burst(guest, 1000, 'files', 'nothing'),
      burst(neighbour, 200, 'files', 'nothing'),
    ])
    assert.ok(refusals.length > 0 && refusals.length < 1000, `${refusals.length} refusals`)
    assert.deepEqual(
      refusals.filter((message) => !message.includes('maxMessageRate')),
      [],
    )
    assert.deepEqual(others, [])
    assert.ok(await guest.until(({ client }) => client.call('files', 'echo')))
  })

  it('a flood of events is cut at maxMessageRate, and does not flood the diagnostics', async () => {
    const guest = await rig.start('worker', {}, { maxMessageRate: 20 })
    await rig.host.hear('guest', 'tick')
    await guest.run(({ client }) => {
      for (let tick = 0; tick < 2000; tick++) client.emit('tick')
    })
    await guest.until(({ client }) => client.call('files', 'echo'))
    await rig.host.diagnostic('LIMIT_EXCEEDED')
    const [heard, reported] = await rig.host.run(({ heard, diagnostics }) => [
      heard.length,
      diagnostics.length,
    ])
    assert.ok(heard > 0 && heard < 1000, `${heard} events`)
    assert.ok(reported < 100, `${reported} diagnostics`)
  })

  it("past maxPendingCalls a plugin's calls are refused, while another's still queue", async () => {
    const guest = await rig.start('worker', {}, { maxPendingCalls: 3 })
    const held = Promise.all([guest.call('other', 'hold'), burst(guest, 2, 'other', 'nothing')])
    await assert.rejects(guest.call('other', 'nothing'), /maxPendingCalls/)
    const queued = rig.host.call('other', 'echo', 1)
    await rig.host.run(({ other }) => other.held[0]('released'))
    assert.deepEqual(await held, ['released', []])
    assert.deepEqual(await queued, [1])
    assert.deepEqual(await burst(guest, 3, 'other', 'nothing'), [])
  })

  it('past maxSubscriptions a subscription is refused, until one is given up', async () => {
    const guest = await rig.start('worker', {}, { maxSubscriptions: 2 })
    for (const event of ['a', 'b', 'c']) await guest.hear('files', event)
    assert.match((await rig.host.diagnostic('LIMIT_EXCEEDED')).message, /maxSubscriptions/)
    await guest.run(({ client }) => client.off('files', 'a'))
    await guest.hear('files', 'd')
    for (const event of ['a', 'b', 'c', 'd']) await rig.host.emit('files', event, event)
    assert.deepEqual(await guest.heard(), [['b'], ['d']])
    assert.equal((await rig.host.row()).subscriptions, 2)
  })
}
