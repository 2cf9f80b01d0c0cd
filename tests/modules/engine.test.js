import assert from 'node:assert/strict'
import { test } from 'node:test'
import { Engine, errorCode, Plugin, PluginManager as EngineManager } from 'mortise-engine'
import { PluginInvokeSupport, PluginManager } from 'mortise-engine/modules'

class Files extends Plugin {
  constructor(profile) {
    super({ name: 'files', methods: ['read', 'write'], ...profile })
  }
  read(path) {
    return `${path} for ${this.currentRequest.from}`
  }
  write() {}
}

/** An engine with an active `files` plugin, and a module manager on it. */
async function setUp(context, options = {}) {
  const [engine, manager, files] = [new Engine(), new EngineManager(), new Files()]
  const [log, diagnostics] = [[], []]
  context.after(() => engine.dispose())
  engine.setPluginOption = () => options
  engine.onDiagnostic(({ code, plugin }) => diagnostics.push(`${code} ${plugin}`))
  engine.register([manager, files])
  await manager.activatePlugin('files')
  const modules = new PluginManager({ engine, PluginSupport: PluginInvokeSupport })
  const bus = modules.getEventbus()
  const notes = {
    onPluginLoad({ plugin, eventbus, data }) {
      Object.assign(this, { plugin, eventbus })
      log.push(data.state ? `load ${data.state}` : 'load')
      eventbus.on('ping', () => 'pong')
    },
    onPluginUnload({ data }) {
      log.push('unload')
      data.state = 'kept'
    },
    count: (text) => text.length,
    _secret() {},
  }
  const add = (profile, members) =>
    modules.add({ name: 'notes', instance: Object.assign(notes, members), profile })
  const row = () => engine.snapshot().plugins.find(({ name }) => name === 'notes')
  return { engine, manager, files, modules, bus, notes, add, row, log, diagnostics }
}

const failsWith = (promise, code) =>
  assert.rejects(promise, (error) => (assert.equal(errorCode(error), code), true))

test('a module calls and is called under its own name, and shows in the snapshot', async (context) => {
  const { files, notes, add, row } = await setUp(context)
  await add()
  assert.equal(await files.call('notes', 'count', 'abc'), 3)
  assert.equal(await notes.plugin.call('files', 'read', 'a.sol'), 'a.sol for notes')
  assert.deepEqual([row().kind, row().state], ['module', 'active'])
  for (const hidden of ['_secret', 'onPluginUnload', 'toString', 'deactivate']) {
    await failsWith(files.call('notes', hidden), 'NOT_EXPOSED')
  }
})

test('a profile narrows the methods, and services work', async (context) => {
  const { files, notes, add } = await setUp(context)
  await add({ methods: ['deactivate'] })
  for (const method of ['count', 'deactivate']) await failsWith(files.call('notes', method), 'NOT_EXPOSED')
  await notes.plugin.createService('words', { count: () => 'service' })
  assert.equal(await files.call('notes.words', 'count'), 'service')
})

test('plugins hear what a module emits and announces, but not what it asks', async (context) => {
  const { files, bus, notes, add } = await setUp(context)
  await add({ events: ['saved', 'closed', 'asked', 'later'] })
  const heard = []
  for (const event of ['saved', 'closed', 'asked', 'private', 'direct']) {
    files.on('notes', event, (...args) => heard.push([event, ...args].join()))
  }
  bus.trigger('saved', 'by the host')
  notes.eventbus.trigger('saved closed private', 1, 2).triggerSync('asked')
  notes.plugin.emit('direct', 3)
  assert.deepEqual(heard, ['saved,1,2', 'closed,1,2', 'direct,3'])
  const later = new Promise((resolve) => files.on('notes', 'later', resolve))
  notes.eventbus.triggerDefer('later', 4)
  assert.equal(await later, 4)
})

test('grants bind a module, and those who call it', async (context) => {
  const { engine, manager, notes, add, row } = await setUp(context)
  await add({ permissions: ['files.read'] })
  assert.deepEqual(row().permissions, ['files.read'])
  assert.equal(await notes.plugin.call('files', 'read', 'a'), 'a for notes')
  await failsWith(notes.plugin.call('files', 'write'), 'DENIED')
  assert.throws(() => notes.plugin.on('files', 'changed', () => {}), { code: 'DENIED' })
  const stranger = new Plugin({ name: 'stranger', permissions: [] })
  await manager.activatePlugin(engine.register(stranger))
  await failsWith(stranger.call('notes', 'count', ''), 'DENIED')
})

test('faults of a module are diagnostics, and a failed load leaves nothing', async (context) => {
  const { engine, files, modules, notes, add, diagnostics } = await setUp(context)
  const fault = new Error('No')
  await add()
  notes.plugin.on('files', 'changed', () => JSON.parse('{'))
  files.emit('changed')
  await assert.rejects(
    modules.add({ name: 'bad', instance: { onPluginLoad: () => Promise.reject(fault) } }),
    fault,
  )
  assert.deepEqual(diagnostics, ['LISTENER_FAILED notes', 'ACTIVATION_FAILED bad'])
  assert.deepEqual([engine.isRegistered('bad'), modules.getPluginNames()], [false, ['notes']])
})

test("hooks that never end meet the engine's deadline", async (context) => {
  const { engine, modules, bus, add } = await setUp(context, {
    queueTimeout: 50,
    connectTimeout: 50,
    activationTimeout: 50,
  })
  const hang = ({ eventbus }) => new Promise(() => eventbus.on('ping', () => 'stuck'))
  await failsWith(modules.add({ name: 'stuck', instance: { onPluginLoad: hang } }), 'TIMEOUT')
  await add({}, { onPluginUnload: hang })
  const [{ success, errors }] = await modules.removeAll()
  assert.deepEqual([success, errors.map(errorCode)], [false, ['TIMEOUT']])
  assert.deepEqual(
    [bus.triggerSync('ping'), engine.isRegistered('stuck'), engine.isRegistered('notes')],
    [undefined, false, false],
  )
})

test('the engine unloads a module, and the next call loads it again', async (context) => {
  const { manager, files, bus, add, log } = await setUp(context)
  await add()
  await manager.deactivatePlugin('notes')
  assert.equal(bus.triggerSync('ping'), undefined)
  assert.equal(bus.triggerSync('plugins:sync:invoke', { method: 'count', args: ['a'] }), undefined)
  assert.equal(await files.call('notes', 'count', 'a'), 1)
  assert.deepEqual([bus.triggerSync('ping'), log], ['pong', ['load', 'unload', 'load']])
})

test('a disabled module refuses calls', async (context) => {
  const { files, modules, add } = await setUp(context)
  await add()
  modules.setEnabled({ enabled: false })
  await failsWith(files.call('notes', 'count', 'a'), 'NOT_ACTIVE')
  modules.setEnabled({ enabled: true })
  assert.equal(await files.call('notes', 'count', 'a'), 1)
})

test('a reload hands state on, exposes the new methods, and restarts the plugins that require it', async (context) => {
  const { engine, manager, files, modules, notes, add, log } = await setUp(context)
  await add()
  await manager.activatePlugin(engine.register(new Plugin({ name: 'viewer', requires: ['notes'] })))
  await modules.reload({
    plugin: 'notes',
    instance: { onPluginLoad: notes.onPluginLoad, fresh: () => 'new' },
  })
  assert.deepEqual(log, ['load', 'unload', 'load kept'])
  assert.equal(await files.call('notes', 'fresh'), 'new')
  await failsWith(files.call('notes', 'count', ''), 'NOT_EXPOSED')
  assert.equal(await manager.isActive('viewer'), true)
})

test("a reload that the engine's manager refuses changes nothing", async (context) => {
  const { manager, files, modules, add, log } = await setUp(context)
  await add()
  manager.deactivatePlugin = () => Promise.reject(new Error('Pinned'))
  await assert.rejects(modules.reload({ plugin: 'notes', instance: {} }), /Pinned/)
  assert.deepEqual([await files.call('notes', 'count', 'a'), log], [1, ['load']])
})

test('removal leaves the engine as it was, and reports a failed hook', async (context) => {
  const { engine, files, modules, notes, add } = await setUp(context)
  const [before, fault] = [engine.snapshot(), new Error('No')]
  await add({}, { onPluginUnload: () => Promise.reject(fault) })
  notes.plugin.on('files', 'changed', () => assert.fail('heard after removal'))
  assert.deepEqual(await modules.destroy(), [{ plugin: 'notes', success: false, errors: [fault] }])
  files.emit('changed')
  assert.deepEqual(engine.snapshot(), before)
})

test("a name that is another plugin's is left to that plugin", async (context) => {
  const { engine, manager, modules, add, log } = await setUp(context)
  await failsWith(modules.add({ name: 'files', instance: {} }), 'ALREADY_REGISTERED')
  await add()
  await engine.remove('notes')
  await manager.activatePlugin(engine.register(new Files({ name: 'notes' })))
  await failsWith(modules.reload({ plugin: 'notes' }), 'NOT_REGISTERED')
  await modules.destroy()
  assert.deepEqual(
    [await manager.isActive('files'), await manager.isActive('notes'), log],
    [true, true, ['load', 'unload']],
  )
})

test('an engine without a manager is named as the cause', async () => {
  const engine = new Engine()
  await assert.rejects(
    new PluginManager({ engine }).add({ name: 'a', instance: {} }),
    /register the engine's own manager/,
  )
  assert.equal(engine.isRegistered('a'), false)
  await engine.dispose()
})
