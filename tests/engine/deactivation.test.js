import assert from 'node:assert/strict'
import { HostPlugin, ViewPlugin } from 'mortise-engine'
import { deferred, failure, never, plugin, scenario, SECOND, sleep, states, watch } from './scenario.js'

for (const [pace, activate] of Object.entries({ slow: () => sleep(100), endless: never })) {
  scenario(`deactivation during a ${pace} activation ends inactive`, async (ide) => {
    let ran = false
    ide.add('lazy', { read: () => (ran = true) }, { activate })
    const waiting = [ide.manager.activatePlugin('lazy'), ide.app.call('lazy', 'read')].map(watch)
    await ide.advance(10)
    const deactivation = watch(ide.manager.deactivatePlugin('lazy'))
    await ide.advance(2 * SECOND)
    assert.equal(deactivation.state, 'resolved')
    assert.notEqual(waiting[0].state, 'pending')
    assert.deepEqual([waiting[1].state, ran], ['DEACTIVATED', false])
    assert.equal(ide.row('lazy').state, 'inactive')
    assert.deepEqual(ide.manager.actives, ['manager', 'app'])
  })
}

scenario('the last of several requests made in one turn decides', async ({ add, manager, advance, row }) => {
  for (const requests of ['+-', '+-+', '-+', '+-+-', '++-', '+--+']) {
    for (const initially of ['inactive', 'active']) {
      const name = `${initially} ${requests}`
      add(name, {}, { activate: () => sleep(10), deactivate: () => sleep(10) })
      if (initially === 'active') await Promise.all([manager.activatePlugin(name), advance(20)])
      for (const sign of requests) watch(manager[sign === '+' ? 'activatePlugin' : 'deactivatePlugin'](name))
      await advance(5 * SECOND)
      const active = requests.endsWith('+')
      assert.equal(row(name).state, active ? 'active' : 'inactive', name)
      assert.equal(manager.actives.filter((each) => each === name).length, Number(active), name)
    }
  }
})

scenario('deactivation rejects running and queued calls without waiting for deactivate()', async (ide) => {
  let started = 0
  await ide.start('tool', { work: () => (started++, never()) }, { deactivate: () => sleep(SECOND) })
  const calls = [1, 2, 3].map(() => watch(ide.app.call('tool', 'work')))
  await ide.advance()
  const deactivation = watch(ide.manager.deactivatePlugin('tool'))
  await ide.advance()
  for (const { reason } of calls) failure('DEACTIVATED', /tool/)(reason)
  await ide.advance(2 * SECOND)
  assert.deepEqual([deactivation.state, started], ['resolved', 1])
})

scenario('a call from before a restart cannot disturb the calls after it', async (ide) => {
  const gates = [deferred(), deferred()]
  const started = []
  await ide.start('tool', { work: (index) => (started.push(index), gates[index]?.promise) })
  watch(ide.app.call('tool', 'work', 0))
  await ide.advance()
  await ide.manager.deactivatePlugin('tool')
  const calls = [1, 2].map((index) => watch(ide.app.call('tool', 'work', index)))
  await ide.advance()
  gates[0].resolve('stale')
  await ide.advance()
  assert.deepEqual(
    [states(calls), started],
    [
      ['pending', 'pending'],
      [0, 1],
    ],
  )
  gates[1].resolve('fresh')
  await ide.advance()
  assert.equal(calls[0].value, 'fresh')
})

scenario('an activation asked for during deactivation follows it', async ({ start, manager, advance }) => {
  const steps = []
  const hooks = {
    activate: () => steps.push('up'),
    deactivate: () => sleep(50).then(() => steps.push('down')),
  }
  await start('tool', {}, hooks)
  manager.deactivatePlugin('tool')
  await advance(10)
  manager.activatePlugin('tool')
  await advance(100)
  assert.deepEqual(steps, ['up', 'down', 'up'])
  assert.equal(await manager.isActive('tool'), true)
})

const faultyHooks = {
  throws: () => assert.fail('cannot stop'),
  rejects: () => Promise.reject(new Error('cannot stop')),
  'never ends': never,
}
for (const [fault, deactivate] of Object.entries(faultyHooks)) {
  scenario(`a plugin whose deactivate() ${fault} ends inactive, and the host is told`, async (ide) => {
    const tool = await ide.start('tool', {}, { deactivate })
    tool.on('app', 'saved', () => {})
    const deactivation = watch(ide.manager.deactivatePlugin('tool'))
    await ide.advance(61 * SECOND)
    assert.notEqual(deactivation.state, 'pending')
    assert.ok(deactivation.reason || ide.diagnostics.some((each) => each.plugin === 'tool'))
    assert.deepEqual([ide.row('tool').state, ide.row('tool').subscriptions], ['inactive', 0])
    assert.deepEqual(ide.manager.actives, ['manager', 'app'])
  })
}

scenario('a plugin may deactivate itself from its own method', async ({ app, start, advance, row }) => {
  const tool = await start('tool', { quit: () => tool.call('manager', 'deactivatePlugin', 'tool') })
  const call = watch(app.call('tool', 'quit'))
  await advance()
  assert.deepEqual([call.state, row('tool').state], ['DEACTIVATED', 'inactive'])
})

scenario('a reference to call, emit or app is useless once the plugin stops', async ({ start, manager }) => {
  let ran = 0
  const files = await start('files', { write: () => ran++ })
  const tool = await start('tool')
  const { call, emit, on, app } = tool
  files.on('tool', 'done', () => ran++)
  await manager.deactivatePlugin('tool')
  const uses = [
    () => call('files', 'write'),
    () => emit('done'),
    () => on('files', 'x', () => {}),
    app.files.write,
  ]
  for (const use of uses) await assert.rejects(async () => use(), failure('NOT_ACTIVE'))
  assert.equal(ran, 0)
})

class Panel extends HostPlugin {
  views = new Set()
  addView = ({ name }) => void this.views.add(name)
  removeView = ({ name }) => void this.views.delete(name)
}

const endings = {
  'is deactivated': [{}, (manager) => manager.deactivatePlugin('outline')],
  'throws in onDeactivation': [
    { onDeactivation: assert.fail },
    (manager) => manager.deactivatePlugin('outline'),
  ],
  'throws in onActivation': [{ onActivation: assert.fail }, (manager) => manager.deactivatePlugin('outline')],
}
for (const [ending, [members, end]] of Object.entries(endings)) {
  scenario(`no view is left of a plugin that ${ending}`, async ({ engine, manager, advance }) => {
    const panel = new Panel({ name: 'panel' })
    const outline = new ViewPlugin({ name: 'outline', location: 'panel' })
    engine.register([panel, Object.assign(outline, { render: () => 'view' }, members)])
    watch(manager.activatePlugin('outline'))
    await advance()
    watch(end(manager))
    await advance()
    assert.deepEqual([...panel.views], [])
  })
}

scenario(
  'no view is left of a plugin that is stopped while its panel starts',
  async ({ engine, manager, advance }) => {
    const panel = Object.assign(new Panel({ name: 'panel' }), { activate: () => sleep(5 * SECOND) })
    engine.register([
      panel,
      Object.assign(new ViewPlugin({ name: 'outline', location: 'panel' }), { render: () => 'view' }),
    ])
    watch(manager.activatePlugin('outline'))
    await advance(10)
    watch(manager.deactivatePlugin('outline'))
    await advance(10 * SECOND)
    assert.deepEqual([...panel.views], [])
  },
)

scenario(
  'a removed name is free again, and its new owner starts clean',
  async ({ engine, manager, app, start }) => {
    const heard = []
    const old = await start({ name: 'tool', permissions: [] }, { version: () => 1 })
    app.on('tool', 'ready', () => {})
    old.emit('ready', 'stale')
    await engine.remove('tool')
    assert.equal(engine.isRegistered('tool'), false)
    assert.equal(await manager.getProfile('tool'), undefined)
    await assert.rejects(app.call('tool', 'version'), failure('NOT_REGISTERED'))

    const tool = await start('tool', { version: () => 2 })
    assert.equal(await app.call('tool', 'version'), 2)
    tool.on('tool', 'ready', (value) => heard.push(value))
    assert.throws(() => old.emit('ready', 'impostor'))
    await assert.rejects(async () => old.call('tool', 'version'))
    assert.deepEqual(heard, [])
  },
)

scenario('the same instance can be removed and registered again', async ({ engine, app, start }) => {
  const tool = await start('tool', { version: () => 1 })
  await engine.remove('tool')
  engine.register(tool)
  assert.equal(await app.call('tool', 'version'), 1)
})

scenario(
  'removal settles the calls that wait for an activation',
  async ({ engine, manager, app, add, advance }) => {
    add('starting', { read() {} }, { activate: never })
    add('asking', { read() {} }, { canActivate: () => sleep(50).then(() => true) })
    const calls = ['starting', 'asking'].map((name) => watch(app.call(name, 'read')))
    await advance(10)
    const removal = watch(engine.remove(['starting', 'asking']))
    await advance(2 * SECOND)
    assert.equal(removal.state, 'resolved')
    for (const { state } of calls) assert.match(state, /^(DEACTIVATED|NOT_REGISTERED)$/)
    assert.deepEqual(manager.actives, ['manager', 'app'])
  },
)

scenario('removal stops a plugin even if the manager’s deactivatePlugin declines', async (ide) => {
  const tool = await ide.start('tool')
  ide.manager.deactivatePlugin = async () => {}
  await ide.engine.remove('tool')
  assert.throws(() => tool.emit('ready'))
  assert.deepEqual(ide.manager.actives, ['manager', 'app'])
})

for (const name of ['constructor', '__proto__', 'toString', 'hasOwnProperty', 'then', 'név 🔌', 'a] b']) {
  scenario(`"${name}" is a name like any other`, async ({ engine, manager, app, start }) => {
    assert.equal(engine.isRegistered(name), false)
    assert.equal(await manager.getProfile(name), undefined)
    await assert.rejects(app.call(name, 'ping'), failure('NOT_REGISTERED'))
    const odd = plugin(name, { ping: () => 'pong' })
    engine.register(odd)
    assert.equal(await app.call(name, 'ping'), 'pong')
    assert.equal(await (await start('later')).app[name].ping(), 'pong')
    const heard = []
    app.on(name, name, (value) => heard.push(value))
    odd.emit(name, 1)
    assert.deepEqual(heard, [1])
    assert.ok(manager.getProfiles().includes(odd.profile))
    await engine.remove(name)
    assert.equal(engine.isRegistered(name), false)
  })
}
