import assert from 'node:assert/strict'
import { describe, it } from 'node:test'
import { setFlagsFromString } from 'node:v8'
import { runInNewContext } from 'node:vm'
import { install } from '@sinonjs/fake-timers'
import { errorCode } from 'mortise-engine'
import { until } from '../support/until.js'
import { createHost } from './support.js'

setFlagsFromString('--expose-gc')
const collectGarbage = runInNewContext('gc')

/** Starts a script with the namespace `host`, and gives what evaluates code in it. */
async function start(t, members, options) {
  const host = await createHost(t)
  const code = 'mortise.expose({ run: (source) => (0, eval)(source) })'
  await host.run('s', code, { thread: 'host', namespaces: { host: members }, ...options })
  return (source) => host.call('s', 'run', source)
}

describe('a function that a script passes to the host', () => {
  it('is freed in the script once the host has dropped it, and not before', async (t) => {
    const kept = new Set()
    const run = await start(t, { on: (f) => void kept.add(f), off: (f) => kept.delete(f) })
    await run(`
      var heard = [], listener = (value) => heard.push(value)
      var dropped = (() => { const f = () => {}; host.on(f); host.off(f); return new WeakRef(f) })()
      host.on(listener)`)
    await until(() => (collectGarbage(), run('dropped.deref() === undefined')))
    for (const callback of kept) callback('still here')
    assert.deepEqual(await run('[heard, host.off(listener)]'), [['still here'], true])
  })

  it('stays when it is passed again between its collection and the news of that', async (t) => {
    const kept = []
    const run = await start(t, {
      drop() {},
      on: (f) => void kept.push(f),
      collectGarbage: () => collectGarbage(),
    })
    await run(`
      var heard = 0, listener = () => heard++
      var witness = (() => { const f = () => {}; host.drop(listener, f); return new WeakRef(f) })()`)
    await new Promise(setImmediate)
    await run('host.collectGarbage(); host.on(listener)')
    await until(() => (collectGarbage(), run('witness.deref() === undefined')))
    kept[0]()
    assert.equal(await run('heard'), 1)
  })
})

describe('a host’s function', () => {
  it('may return a promise, which settles in the script', async (t) => {
    const run = await start(t, {
      read: async (path) => `text of ${path}`,
      fail: () => Promise.reject(Object.assign(new Error('gone'), { status: 404 })),
      leak: async () => () => {},
    })
    assert.equal(await run('host.read("a")'), 'text of a')
    assert.deepEqual(await run('host.fail().catch((e) => [e.message, e.status])'), ['gone', 404])
    assert.equal(await run('host.leak().catch((e) => e.code)'), 'NOT_CLONEABLE')
  })

  it('that blocks, as a native dialog does, uses only a tenth of the script’s time', async (t) => {
    const now = performance.now.bind(performance)
    let skipped = 0
    const confirm = () => Boolean((skipped += 3_600_000))
    const run = await start(t, { confirm }, { queueTimeout: Infinity })
    t.mock.method(performance, 'now', () => now() + skipped)
    assert.deepEqual(await run('[1, 2, 3].map(host.confirm)'), [true, true, true])
    await assert.rejects(run('for (;;) host.confirm()'), /limits\.time/)
    assert.equal(skipped, 13 * 3_600_000)
  })

  it('that waits for the user holds the deadline of the script’s caller, and no other wait does', async (t) => {
    const questions = []
    const ask = () => new Promise((answer) => questions.push(answer))
    const namespaces = (_, { waitForUser }) => ({ host: { ask: () => waitForUser(ask), fetch: ask } })
    const run = await start(t, {}, { namespaces })
    const clock = install({
      toFake: ['setTimeout', 'clearTimeout', 'setInterval', 'clearInterval', 'performance'],
    })
    t.after(() => clock.uninstall())

    const asked = run('host.ask()')
    await clock.tickAsync(60_000)
    questions[0]('yes')
    await clock.tickAsync(10)
    assert.equal(await asked, 'yes')
    const fetched = run('host.fetch()').catch(errorCode)
    await clock.tickAsync(60_000)
    assert.equal(await fetched, 'TIMEOUT')
  })

  it('that blocks while it waits for the user uses none of the script’s time', async (t) => {
    const now = performance.now.bind(performance)
    let skipped = 0
    const namespaces = (_, { waitForUser }) => ({
      host: { confirm: () => waitForUser(() => (skipped += 3_600_000)) },
    })
    const run = await start(t, {}, { namespaces, queueTimeout: Infinity })
    t.mock.method(performance, 'now', () => now() + skipped)
    assert.equal(await run('Array.from({ length: 30 }, host.confirm).length'), 30)
  })
})
