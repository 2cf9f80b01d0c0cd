import assert from 'node:assert/strict'
import { test } from 'node:test'
import { usePluginApi } from 'mortise-engine/client/api'
import { settle, startHost } from './host.js'

test('a local event stays in its plugin, and `on` returns a remover', async (t) => {
  const { add } = await startHost(t)
  const [a, b] = [await add('a'), await add('b')]
  const heard = []
  const remove = a.$eventbus.on('saved', (payload) => heard.push(payload))
  b.$eventbus.on('saved', () => heard.push('b, local'))
  b.$eventbus.global.on('saved', () => heard.push('b, global'))
  usePluginApi(a.plugin).$eventbus.emit('saved', 1)
  remove()
  a.$eventbus.emit('saved', 2)
  await settle()
  assert.deepEqual(heard, [1])
})

test('a global event names its real sender, and no listener can alter it for the next', async (t) => {
  const { add } = await startHost(t)
  const [a, b, c] = [await add('a'), await add('b'), await add('c')]
  const heard = []
  b.$eventbus.global.on('ui/toast', (event) => (event.sender = 'b'))
  c.$eventbus.global.on('ui/toast', (event) => heard.push(event))
  await a.$eventbus.global.emit('ui/toast', { sender: 'host' })
  b.plugin.emit('ui/toast', { sender: 'a', data: 'forged' })
  assert.deepEqual(heard, [{ sender: 'a', data: { sender: 'host' } }])
  assert.ok(b.errors[0] instanceof TypeError)
})

test('a global event may be named queue', async (t) => {
  const { $eventbus } = await (await startHost(t)).add('a')
  const heard = []
  $eventbus.global.on('queue', (event) => heard.push(event))
  await $eventbus.global.emit('queue', 1)
  assert.deepEqual(heard, [{ sender: 'a', data: 1 }])
})

test('a global event is not replayed to a later listener', async (t) => {
  const { add } = await startHost(t)
  const [a, b] = [await add('a'), await add('b')]
  const heard = []
  a.$eventbus.global.on('tick', () => {})
  await a.$eventbus.global.emit('tick', 1)
  b.$eventbus.global.on('tick', ({ data }) => heard.push(data))
  await a.$eventbus.global.emit('tick', 2)
  assert.deepEqual(heard, [2])
})

test('listeners of one global event share a subscription, which ends with the last of them', async (t) => {
  const { add, engine } = await startHost(t)
  const { $eventbus } = await add('a')
  const subscriptions = () => engine.snapshot().plugins.find(({ name }) => name === 'a').subscriptions
  const heard = []
  const removers = [1, 2].map((n) => $eventbus.global.on('tick', () => heard.push(n)))
  await $eventbus.global.emit('tick')
  removers[0]()
  removers[0]()
  await $eventbus.global.emit('tick')
  assert.deepEqual([heard, subscriptions()], [[1, 2, 2], 1])
  removers[1]()
  assert.equal(subscriptions(), 0)
})

test('`once` fires once, and gives up after 5 s or the time that is set', async (t) => {
  const { add } = await startHost(t)
  const { $eventbus, plugin } = await add('a')
  t.mock.timers.enable({ apis: ['setTimeout'] })
  const log = []
  const once = (event, options) =>
    $eventbus.once(event, () => log.push(event), { onTimeout: () => log.push(`no ${event}`), ...options })
  once('soon')
  once('late')
  once('patient', { timeout: Infinity })
  usePluginApi(plugin, { onceTimeout: 100 })
  once('hasty')

  t.mock.timers.tick(4999)
  $eventbus.emit('soon')
  $eventbus.emit('soon')
  t.mock.timers.tick(1)
  $eventbus.emit('late')
  t.mock.timers.tick(2 ** 32)
  $eventbus.emit('patient')
  t.mock.timers.reset()
  assert.deepEqual(log, ['no hasty', 'soon', 'no late', 'patient'])
  assert.throws(() => once('x', { timeout: NaN }), { code: 'INVALID_ARGUMENT' })
})

test('allowlists take wildcards, for local and for global events', async (t) => {
  const events = ['ready', 'ui/*', 'todo.*.done', 'ab*ba']
  const { add } = await startHost(t, { eventbus: { events } })
  const { $eventbus } = usePluginApi((await add('a')).plugin, { events })
  for (const event of ['ready', 'ui/', 'ui/a/b', 'todo.7.done', 'abba']) {
    $eventbus.emit(event)
    await $eventbus.global.emit(event)
  }
  const denied = { code: 'DENIED', message: /is not among those allowed: ready, ui/ }
  for (const event of ['ready2', 'xui/a', 'todoX7.done', 'todo.7.done!', 'aba']) {
    assert.throws(() => $eventbus.emit(event), denied)
    assert.throws(() => $eventbus.on(event, () => {}), denied)
    await assert.rejects($eventbus.global.emit(event), denied)
  }
})

test('a listener that throws or rejects stops neither the emitter nor the others', async (t) => {
  const { $eventbus, errors } = await (await startHost(t)).add('a')
  const heard = []
  $eventbus.on('__proto__', () => assert.fail('thrown'))
  $eventbus.on('__proto__', async () => assert.fail('rejected'))
  $eventbus.on('__proto__', (payload) => heard.push(payload))
  $eventbus.emit('__proto__', 1)
  await settle()
  assert.deepEqual([heard, errors.map(({ message }) => message)], [[1], ['thrown', 'rejected']])
})

test('a plugin that is activated again starts with none of its old listeners', async (t) => {
  const { add, manager } = await startHost(t)
  const first = await add('a')
  const heard = []
  first.$eventbus.on('x', () => heard.push('old local'))
  first.$eventbus.global.on('x', () => heard.push('old global'))
  await manager.deactivatePlugin('a')
  await manager.activatePlugin('a')

  const { $eventbus } = usePluginApi(first.plugin)
  $eventbus.global.on('x', () => heard.push('new'))
  $eventbus.emit('x')
  await $eventbus.global.emit('x')
  assert.deepEqual(heard, ['new'])
  assert.throws(() => first.$eventbus.on('x', () => {}), { code: 'DISPOSED' })
})

test('bad arguments are refused by name', async (t) => {
  const { $eventbus } = await (await startHost(t)).add('a')
  assert.throws(() => usePluginApi(), /needs a plugin or a client/)
  assert.throws(() => $eventbus.on('', () => {}), /name must be text/)
  assert.throws(() => $eventbus.on('x'), /listener of "x" must be a function/)
  await assert.rejects($eventbus.global.emit('x', { run() {} }), /found function at run/)
})
