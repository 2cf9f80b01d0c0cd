// The classic manager's asynchronous methods, where the published package hangs, throws or does not wait.
import assert from 'node:assert/strict'
import { test } from 'node:test'
import { setImmediate as nextTask } from 'node:timers/promises'
import { Eventbus } from 'mortise-engine/eventbus'
import PluginManager from 'mortise-engine/modules/classic'

const never = () => new Promise(() => {})
const fail = () => Promise.reject(new Error('Hook'))

function setUp(options) {
  const eventbus = new Eventbus()
  const manager = new PluginManager({ eventbus, ...options })
  const log = []
  eventbus.on(
    'typhonjs:plugin:manager:plugin:removed',
    ({ plugin }) => void log.push(`removed ${plugin.name}`),
  )
  const module = (name, hooks) => ({
    name,
    instance: {
      onPluginLoad: (event) => void event.eventbus.on('ping', () => name),
      onPluginUnload: () => nextTask().then(() => log.push(`unloaded ${name}`)),
      ...hooks,
    },
  })
  return { eventbus, manager, log, module }
}

for (const event of ['async:remove:all', 'async:destroy:manager']) {
  test(`${event} waits for every hook, also when one fails`, async () => {
    const { eventbus, manager, log, module } = setUp()
    manager.addAll([module('a', { onPluginUnload: fail }), module('b')])
    await assert.rejects(eventbus.triggerAsync(`plugins:${event}`), /Hook/)
    assert.deepEqual([log, eventbus.triggerSync('ping')], [['unloaded b', 'removed b'], undefined])
  })
}

test('destroyAsync also removes a module that is added meanwhile', async () => {
  const { eventbus, manager, log, module } = setUp()
  manager.add(module('a'))
  const destroying = manager.destroyAsync()
  manager.add(module('b'))
  await destroying
  assert.deepEqual(log, ['unloaded a', 'removed a', 'unloaded b', 'removed b'])
  assert.deepEqual([...eventbus.keys()], ['typhonjs:plugin:manager:plugin:removed'])
})

test('overlapping removals unload and announce once, and spare a successor', async () => {
  const { eventbus, manager, log, module } = setUp()
  manager.add(module('a'))
  const removals = [manager.removeAsync('a'), manager.removeAsync('a'), manager.remove('a')]
  manager.add(module('a'))
  assert.deepEqual(await Promise.all(removals), [true, true, true])
  assert.deepEqual([log, eventbus.triggerSync('ping')], [['removed a', 'unloaded a'], 'a'])
})

test('a hook that never ends fails after activationTimeout, and its module is gone', async (t) => {
  t.mock.timers.enable({ apis: ['setTimeout'] })
  const { eventbus, manager, module } = setUp({ activationTimeout: 100 })
  manager.add(module('a', { onPluginUnload: never }))
  const onPluginLoad = (event) => never(event.eventbus.on('ping', () => 'b'))
  const steps = [manager.removeAsync('a'), manager.addAsync(module('b', { onPluginLoad }))]
  t.mock.timers.tick(100)
  await Promise.all(steps.map((step) => assert.rejects(step, { code: 'TIMEOUT' })))
  assert.deepEqual([manager.getPluginNames(), eventbus.triggerSync('ping')], [[], undefined])
})

test('setEventbusAsync waits for the hooks, tells the old bus, and completes the move if one fails', async () => {
  const { eventbus, manager, log, module } = setUp()
  const next = new Eventbus()
  manager.addAll([module('a', { onPluginUnload: fail }), module('b')])
  eventbus.on('typhonjs:plugin:manager:eventbus:changed', ({ oldScopedName, newScopedName }) =>
    log.push(`${oldScopedName} to ${newScopedName}`),
  )
  await assert.rejects(manager.setEventbusAsync(next, 'next'), /Hook/)
  assert.deepEqual(log, ['unloaded b', 'plugins:a to next:a', 'plugins:b to next:b'])
  assert.deepEqual([eventbus.triggerSync('ping'), next.triggerSync('ping')], [undefined, ['a', 'b']])
})

test('a manager that is destroyed during a move puts nothing on the new bus', async () => {
  const { manager, module } = setUp()
  const next = new Eventbus()
  manager.add(module('a'))
  const moving = manager.setEventbusAsync(next)
  manager.destroy()
  await assert.rejects(moving, ReferenceError)
  assert.equal(next.callbackCount, 0)
})
