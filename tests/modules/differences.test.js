// Where we differ from @typhonjs-plugin/manager on purpose, and what it has no answer for.
import assert from 'node:assert/strict'
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { test } from 'node:test'
import { setImmediate as nextTask } from 'node:timers/promises'
import { Eventbus as TheirBus } from '@typhonjs-plugin/eventbus'
import { Eventbus } from 'mortise-engine/eventbus'
import { PluginInvokeSupport, PluginManager } from 'mortise-engine/modules'

function setUp(eventbus = new Eventbus()) {
  const manager = new PluginManager({ eventbus, PluginSupport: PluginInvokeSupport })
  const log = []
  const add = (name, members) =>
    manager.add({
      name,
      instance: {
        onPluginLoad(event) {
          log.push(`load ${name}`)
          event.eventbus.on('ping', () => name, undefined, { type: 'sync' })
        },
        onPluginUnload: async () => log.push(`unload ${name}`),
        ...members,
      },
    })
  return { manager, eventbus, log, add, ping: () => manager.getEventbus().triggerSync('ping') }
}

test('a module that fails to load is not added, and leaves no listener', async () => {
  const { manager, add, ping, log } = setUp()
  const onPluginLoad = async ({ eventbus }) => eventbus.on('ping', () => 1).absent()
  await assert.rejects(add('a', { onPluginLoad }), TypeError)
  assert.deepEqual([manager.hasPlugins(), ping(), log], [false, undefined, []])
  await add('a')
  assert.equal(ping(), 'a')
})

test('disabling twice loses nothing, and a name is not taken for its letters', async () => {
  const { manager, eventbus, add, ping } = setUp()
  await add('a')
  await add('ab')
  for (const enabled of [false, false]) manager.setEnabled({ enabled, plugins: 'ab' })
  assert.equal(ping(), 'a')
  manager.setEnabled({ enabled: false })
  manager.setEnabled({ enabled: true })
  assert.deepEqual([ping(), eventbus.getType('ping')], [['a', 'ab'], 'sync'])
})

test('a disabled module is reloaded, moved and unloaded like any other, and stays silent', async () => {
  const { manager, add, ping, log } = setUp()
  await add('a')
  manager.setEnabled({ enabled: false })
  await manager.reload({ plugin: 'a' })
  await manager.setEventbus({ eventbus: new Eventbus() })
  assert.equal(ping(), undefined)
  manager.setEnabled({ enabled: true })
  assert.equal(ping(), 'a')
  manager.setEnabled({ enabled: false })
  await manager.destroy()
  assert.deepEqual(log, ['load a', 'unload a', 'load a', 'unload a', 'load a', 'unload a'])
  await assert.rejects(manager.reload({ plugin: 'a' }), ReferenceError)
})

test('overlapping removals and reloads pair each load with one unload', async () => {
  const { manager, add, ping, log } = setUp()
  const reload = () => manager.reload({ plugin: 'a' })
  const remove = () => manager.remove({ plugins: 'a' })
  for (const steps of [
    [remove, remove],
    [reload, remove],
    [remove, reload],
    [reload, reload],
  ]) {
    await add('a')
    await Promise.all(steps.map((step) => step()))
    assert.equal(ping(), steps.includes(remove) ? undefined : 'a')
    await remove()
  }
  assert.match(log.join(), /^(load a,unload a,?)+$/)
})

test('setEventbus runs hooks in turn, completes the move if one fails, and refuses what is no bus', async () => {
  const { manager, eventbus, add, ping, log } = setUp()
  const fault = new Error('No')
  await add('a', {
    onPluginUnload: () => nextTask().then(() => (log.push('unload a'), Promise.reject(fault))),
  })
  await add('b')
  await assert.rejects(manager.setEventbus({ eventbus: {} }), new TypeError(`'eventbus' is not an Eventbus.`))
  await assert.rejects(manager.setEventbus({ eventbus: new Eventbus() }), fault)
  assert.deepEqual(log.slice(2), ['unload a', 'unload b', 'load a', 'load b'])
  assert.deepEqual([ping(), eventbus.callbackCount], [['a', 'b'], 0])
})

test('a module may remove itself, or destroy its proxy', async () => {
  const { manager, add } = setUp()
  await add('a', {
    onPluginUnload: ({ eventbus }) => eventbus.triggerAsync('plugins:async:remove', { plugins: 'a' }),
  })
  await add('b', { onPluginLoad: ({ eventbus }) => eventbus.destroy() })
  manager.setEnabled({ enabled: false, plugins: 'b' })
  assert.deepEqual(
    (await manager.removeAll()).map(({ success }) => success),
    [true, true],
  )
})

test('after an await, an event still names its own module', async () => {
  const { eventbus, add } = setUp()
  const sign = async (event) => (await nextTask(), event.data.names.push(event.pluginName))
  await add('a', { sign })
  await add('b', { sign })
  const data = await eventbus.triggerAsync('plugins:async:invoke:event', {
    method: 'sign',
    copyProps: { names: [] },
  })
  assert.deepEqual(data.names, ['a', 'b'])
})

test('listing methods runs no accessor, and knows static ones', async () => {
  const { manager, eventbus } = setUp()
  class Tools {
    static sharpen() {}
    cut() {}
    get trap() {
      return assert.fail('the getter ran')
    }
  }
  await manager.addAll([
    { name: 'class', instance: Tools },
    { name: 'object', instance: new Tools() },
  ])
  assert.deepEqual(eventbus.triggerSync('plugins:get:method:names'), ['cut', 'sharpen'])
})

test('an instance with a cycle does not hide an error', async () => {
  const { manager } = setUp()
  const config = { name: 'a', instance: {} }
  config.instance.self = config.instance
  await manager.add(config)
  await assert.rejects(manager.add(config), /^Error: A plugin already exists with name: a/)
})

test('packages resolve from the working directory, and a missing target names its cause', async (context) => {
  const [before, root] = [process.cwd(), mkdtempSync(join(tmpdir(), 'mortise-modules-'))]
  context.after(() => (process.chdir(before), rmSync(root, { recursive: true })))
  mkdirSync(join(root, 'node_modules/local'), { recursive: true })
  writeFileSync(join(root, 'node_modules/local/index.js'), 'exports.where = () => "here"')
  process.chdir(root)
  const { manager, eventbus } = setUp()
  assert.equal((await manager.add({ name: 'local' })).plugin.type, 'require-module')
  assert.equal(eventbus.triggerSync('plugins:sync:invoke', { method: 'where' }), 'here')
  for (const target of ['./absent.js', 'absent']) {
    await assert.rejects(manager.add({ name: 'a', target }), (error) => {
      assert.ok(error.message.includes(`Could not load target: ${target}`))
      return error.cause.code === 'ERR_MODULE_NOT_FOUND'
    })
  }
})

test('the package.json module loads by its package name', async () => {
  const { manager, eventbus } = setUp()
  await manager.add({ name: 'mortise-engine/package-json/plugin' })
  assert.equal(
    eventbus.triggerSync('typhonjs:utils:package:json:type:get', { filepath: import.meta.url }),
    'module',
  )
})

test('a bus of @typhonjs-plugin/eventbus will do', async () => {
  const { manager, eventbus, add, ping } = setUp(new TheirBus())
  await add('a')
  assert.equal(ping(), 'a')
  await manager.destroy()
  assert.equal(eventbus.callbackCount, 0)
})

test('a hot update of a module that has gone leaves its successor alone', async () => {
  const manager = new PluginManager()
  let update
  const hot = { accept: (callback) => (update = callback) }
  await manager.add({ name: 'a', instance: { onPluginLoad: ({ data }) => (data.importmeta = { hot }) } })
  await manager.removeAll()
  const successor = {}
  await manager.add({ name: 'a', instance: successor })
  await update({ module: {} })
  assert.equal(manager.getPluginEntry('a').instance, successor)
  await manager.destroy()
  await assert.doesNotReject(update({ module: {} }))
})

test('invokeSync gives the only result, also when a later module returns nothing', async () => {
  const manager = new PluginManager({ PluginSupport: PluginInvokeSupport })
  await manager.add({ name: 'a', instance: { answer: () => 1 } })
  await manager.add({ name: 'b', instance: { answer() {} } })
  assert.equal(manager.getEventbus().triggerSync('plugins:sync:invoke', { method: 'answer' }), 1)
})
