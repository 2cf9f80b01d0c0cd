import assert from 'node:assert/strict'
import { execFile } from 'node:child_process'
import { test } from 'node:test'
import { promisify } from 'node:util'
import FakeTimers from '@sinonjs/fake-timers'
import { Engine, PluginManager } from 'mortise-engine'
import { failure, MINUTE, never, plugin, watch } from './scenario.js'
import { onVirtualTime } from './virtual-time.js'

async function boot(...plugins) {
  const [engine, manager, app] = [new Engine(), new PluginManager(), plugin('app')]
  engine.onDiagnostic(() => {})
  engine.register([manager, app, ...plugins])
  await manager.activatePlugin('app')
  return { engine, manager, app }
}

test('dispose stops dependants first, settles everything and leaves no timer', () =>
  onVirtualTime(async (advance, clock) => {
    const stopped = []
    const stoppable = (profile, methods) =>
      plugin(profile, methods, { onDeactivation: () => stopped.push(profile.name) })
    const files = stoppable({ name: 'files' }, { hang: never })
    const editor = stoppable(
      { name: 'editor', requires: ['files'] },
      { ask: () => editor.askUserPermission('ask') },
    )
    const { engine, manager, app } = await boot(
      files,
      editor,
      plugin('stuck', { ping() {} }, { activate: never }),
    )
    manager.canCall = never
    const calls = [
      ['files', 'hang'],
      ['files', 'hang'],
      ['editor', 'ask'],
      ['stuck', 'ping'],
    ]
    const waiting = [...calls.map((call) => app.call(...call)), manager.activatePlugin('stuck')].map(watch)
    await advance()
    await Promise.all([engine.dispose(), advance(2000)])
    for (const { state } of waiting) assert.match(state, /^(DISPOSED|DEACTIVATED)$/)
    assert.deepEqual(stopped, ['editor', 'files'])
    assert.equal(clock.countTimers(), 0)
  }))

test('dispose ends although a plugin never stops', () =>
  onVirtualTime(async (advance, clock) => {
    const { engine, manager } = await boot(
      plugin('stuck', {}, { deactivate: never }),
      plugin('bad', {}, { deactivate: assert.fail }),
    )
    await manager.activatePlugin(['stuck', 'bad'])
    const disposal = watch(engine.dispose())
    await advance(2 * MINUTE)
    assert.deepEqual([disposal.state, clock.countTimers()], ['resolved', 0])
  }))

test('a disposed engine refuses work, ignores stragglers and leaves other engines alone', async () => {
  let finish
  const [first, second] = [
    await boot(plugin('tool', { work: () => new Promise((done) => (finish = done)) })),
    await boot(),
  ]
  const unsubscribe = first.app.subscribe('tool', 'ready', () => {})
  watch(first.app.call('tool', 'work'))
  await new Promise(setImmediate)
  await Promise.all([first.engine.dispose(), first.engine.dispose()])
  finish()
  unsubscribe()
  await first.engine.dispose()
  assert.throws(() => first.engine.register(plugin('late')), failure('DISPOSED'))
  await assert.rejects(first.manager.activatePlugin('tool'), failure('DISPOSED'))
  await assert.rejects(async () => first.app.call('tool', 'work'), { code: /^(DISPOSED|NOT_ACTIVE)$/ })
  assert.equal(await second.app.call('manager', 'isActive', 'app'), true)
  await second.engine.dispose()
})

test('a method may dispose the engine that runs it', async () => {
  let disposal
  const { engine, app } = await boot(plugin('quit', { now: () => void (disposal = engine.dispose()) }))
  const calls = [1, 2].map(() => app.call('quit', 'now'))
  await Promise.allSettled(calls)
  await disposal
  assert.equal(engine.isRegistered('quit'), false)
})

test('a host’s tests can time a call out by faking setTimeout alone', async (t) => {
  const clock = FakeTimers.install({ toFake: ['setTimeout', 'clearTimeout'] })
  t.after(() => clock.uninstall())
  const { engine, app } = await boot(plugin('tool', { hang: never }))
  const call = watch(app.call('tool', 'hang'))
  await new Promise(setImmediate)
  clock.tick(10_001)
  await new Promise(setImmediate)
  assert.equal(call.state, 'TIMEOUT')
  await engine.dispose()
})

/** Runs `body` in a process of its own, with `engine` and the active plugin `app`; gives what it printed. */
async function runAlone(body, prelude = '') {
  const source = `${prelude}
    const { Engine, Plugin, PluginManager } = await import('mortise-engine')
    let engine = new Engine()
    const manager = new PluginManager()
    const methods = { ping: () => 'pong', hang: () => new Promise(() => {}) }
    const app = Object.assign(new Plugin({ name: 'app', methods: Object.keys(methods) }), methods)
    engine.onDiagnostic(() => {})
    engine.register([manager, app])
    await manager.activatePlugin('app')
    ${body}`
  const options = { cwd: new URL('.', import.meta.url), timeout: MINUTE }
  const args = ['--expose-gc', '--input-type=module', '--eval', source]
  return (await promisify(execFile)(process.execPath, args, options)).stdout.trim()
}

test('Node exits when the engine is idle, without dispose', async () => {
  const body = `
    app.setOptions({ queueTimeout: 3_600_000 })
    app.call('app', 'hang').catch(() => {})
    await new Promise(setImmediate)
    await app.cancel('app')
    console.log(await app.call('app', 'ping'))`
  assert.equal(await runAlone(body), 'pong')
})

test('Node stays alive until a waiting call has timed out', async () => {
  const body = `
    app.setOptions({ queueTimeout: 200 })
    await app.call('app', 'ping')
    await new Promise(setImmediate)
    console.log(await app.call('app', 'hang').catch(String))`
  assert.equal(await runAlone(body), '[TIMEOUT] Timeout for call hang from app')
})

test('disposed engines give their wasm memory back, even while the host holds them', async () => {
  const prelude = `
    const memories = []
    WebAssembly.Instance = class extends WebAssembly.Instance {
      constructor(...args) {
        super(...args)
        memories.push(new WeakRef(this.exports.memory))
      }
    }`
  const body = `
    const held = []
    async function bytesAfter(engines) {
      for (let count = 0; count < engines; count++) {
        const [engine, manager] = [new Engine(), new PluginManager()]
        engine.register(manager)
        await manager.activatePlugin('manager')
        for (let event = 0; event < 1000; event++) manager.on('manager', 'event' + event, () => {})
        await engine.dispose()
        held.push(engine, manager)
      }
      await new Promise(setImmediate)
      gc()
      return memories.reduce((sum, memory) => sum + (memory.deref()?.buffer.byteLength ?? 0), 0)
    }
    console.log(await bytesAfter(3), await bytesAfter(40))`
  const [early, late] = (await runAlone(body, prelude)).split(' ').map(Number)
  assert.ok(early > 0, 'no wasm memory was seen')
  assert.equal(late, early)
})
