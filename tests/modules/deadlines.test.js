// A manager without an engine, and code of others that never ends.
import assert from 'node:assert/strict'
import { test } from 'node:test'
import { setImmediate as nextTask } from 'node:timers/promises'
import { Engine, PluginManager as EngineManager } from 'mortise-engine'
import { Eventbus } from 'mortise-engine/eventbus'
import { PluginManager } from 'mortise-engine/modules'

const never = () => new Promise(() => {})
const timeout = { code: 'TIMEOUT' }

function setUp(t, setup = { activationTimeout: 100 }) {
  t.mock.timers.enable({ apis: ['setTimeout'] })
  const manager = new PluginManager(setup)
  const log = []
  const add = (members) => {
    const instance = {
      onPluginLoad: ({ eventbus }) => void eventbus.on('ping', () => 'pong'),
      onPluginUnload: () => void log.push('unload'),
    }
    return manager.add({ name: 'a', instance: { ...instance, ...members } })
  }
  /** `promise`, with the time run on once all that can happen without it has. */
  const after = (span, promise) =>
    Promise.all([promise, nextTask().then(() => t.mock.timers.tick(span))]).then(([value]) => value)
  return { manager, log, add, after, ping: () => manager.getEventbus().triggerSync('ping') }
}

test('a module answers as soon as add has been called, as in TyphonJS', async (t) => {
  const { add, ping } = setUp(t)
  const adding = add()
  assert.equal(ping(), 'pong')
  await adding
})

test('a load that never ends is given up after 60 s, and leaves nothing', async (t) => {
  const { manager, add, after, ping, log } = setUp(t, {})
  const adding = add({ onPluginLoad: ({ eventbus }) => never(eventbus.on('ping', () => 'stuck')) })
  await after(59_999, nextTask().then(nextTask))
  assert.equal(ping(), 'stuck')
  await assert.rejects(after(1, adding), { ...timeout, message: /^onPluginLoad of "a" did not finish/ })
  assert.deepEqual([manager.hasPlugins(), ping(), log], [false, undefined, []])
})

test('a load that succeeds too late is unloaded, unless another has taken its place', async (t) => {
  const { manager, add, after, ping, log } = setUp(t)
  let finish
  const slow = () => new Promise((resolve) => (finish = resolve))
  await assert.rejects(after(100, add({ onPluginLoad: slow })), timeout)
  finish()
  await nextTask()
  assert.deepEqual(log, ['unload'])

  await add()
  const { instance } = manager.getPluginEntry('a')
  await assert.rejects(after(100, manager.reload({ plugin: 'a', instance: { onPluginLoad: slow } })), timeout)
  await manager.reload({ plugin: 'a', instance })
  finish()
  await nextTask()
  assert.deepEqual([ping(), log], ['pong', ['unload', 'unload']])
})

test('an unload that never ends holds up neither a reload, a move nor the end', async (t) => {
  const { manager, add, after, ping } = setUp(t)
  await add({ onPluginUnload: never })
  await assert.rejects(after(100, manager.reload({ plugin: 'a' })), timeout)
  const eventbus = new Eventbus()
  await assert.rejects(after(100, manager.setEventbus({ eventbus })), timeout)
  assert.equal(ping(), 'pong')
  const [{ success, errors }] = await after(100, manager.destroy())
  assert.deepEqual([success, errors[0].code, eventbus.callbackCount], [false, 'TIMEOUT', 0])
})

test('an import, a listener of the news and an extension have the same deadline', async (t) => {
  class Stuck {
    setOptions() {}
    setEventbus() {}
    destroy = never
  }
  const { manager, add, after } = setUp(t, { activationTimeout: 100, PluginSupport: Stuck })
  const target = new URL('fixtures/stuck.js', import.meta.url)
  await assert.rejects(
    after(100, manager.add({ name: 'a', target })),
    ({ cause }) => cause.code === 'TIMEOUT',
  )
  manager.getEventbus().on('typhonjs:plugin:manager:plugin:added', never)
  await assert.rejects(after(100, add()), /A listener of typhonjs:plugin:manager:plugin:added did not finish/)
  await assert.rejects(after(100, manager.destroy()), /The destroy method of Stuck did not finish/)
  assert.equal(manager.isDestroyed, true)
})

test('with an engine, the option is that of each module as a plugin', { timeout: 30_000 }, async (t) => {
  const engine = new Engine()
  engine.onDiagnostic(() => {})
  engine.register(new EngineManager())
  t.after(() => engine.dispose())
  const manager = new PluginManager({ engine, activationTimeout: 20 })
  await assert.rejects(manager.add({ name: 'a', instance: { onPluginLoad: never } }), timeout)
})

test('a deadline that is no number is refused', () => {
  assert.throws(
    () => new PluginManager({ activationTimeout: 'soon' }),
    /activationTimeout .* positive number/,
  )
})
