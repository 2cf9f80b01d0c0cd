import assert from 'node:assert/strict'
import { failure, never, scenario, SECOND, sleep, watch } from './scenario.js'

/** Registers a plugin for each profile, and gives the list of their starts and stops. */
function addAll({ add }, profiles) {
  const steps = []
  for (const profile of profiles) {
    const step = (sign) => async () => {
      await sleep(10)
      steps.push(sign + profile.name)
    }
    add(profile, { ping: () => 'pong' }, { activate: step('+'), deactivate: step('-') })
  }
  return steps
}

const diamond = [
  { name: 'ide', requires: ['editor', 'terminal'] },
  { name: 'editor', requires: ['files'] },
  { name: 'terminal', requires: ['files'] },
  { name: 'files' },
]

const triggers = {
  activatePlugin: ({ manager }) => manager.activatePlugin('ide'),
  toggleActive: ({ manager }) => manager.toggleActive('ide'),
  'a call': ({ app }) => app.call('ide', 'ping'),
}
for (const [trigger, pull] of Object.entries(triggers)) {
  scenario(`${trigger} starts the requirements first, each once`, async (ide) => {
    const steps = addAll(ide, diamond)
    await Promise.all([pull(ide), ide.advance(100)])
    assert.deepEqual(
      [steps[0], steps.slice(1, 3).sort(), steps.slice(3)],
      ['+files', ['+editor', '+terminal'], ['+ide']],
    )
    assert.deepEqual(ide.manager.actives.toSorted(), ['app', 'editor', 'files', 'ide', 'manager', 'terminal'])
  })
}

for (const [verb, stop] of [
  ['deactivated', ({ manager }) => manager.deactivatePlugin('files')],
  ['removed', ({ engine }) => engine.remove('files')],
]) {
  scenario(`dependants stop before a plugin is ${verb}`, async (ide) => {
    const steps = addAll(ide, diamond)
    await Promise.all([ide.manager.activatePlugin('ide'), ide.advance(100)])
    const announced = []
    ide.app.on('manager', 'pluginDeactivated', ({ name }) => announced.push(`-${name}`))
    steps.length = 0
    await Promise.all([stop(ide), ide.advance(100)])
    assert.deepEqual(
      [steps[0], steps.slice(1, 3).sort(), steps.slice(3)],
      ['-ide', ['-editor', '-terminal'], ['-files']],
    )
    assert.deepEqual(announced, steps)
    assert.deepEqual(ide.manager.actives, ['manager', 'app'])
  })
}

scenario('a dependant can still call its requirement while it stops', async ({ start, manager }) => {
  const saved = []
  await start('files', { write: (text) => saved.push(text) })
  const editor = await start(
    { name: 'editor', requires: ['files'] },
    {},
    { deactivate: () => editor.call('files', 'write', 'draft') },
  )
  await manager.deactivatePlugin('files')
  assert.deepEqual(saved, ['draft'])
  assert.deepEqual(manager.actives, ['manager', 'app'])
})

scenario(
  'stopping a requirement stops a dependant that is still starting',
  async ({ add, manager, advance, row }) => {
    add('files')
    add({ name: 'editor', requires: ['files'] }, {}, { activate: () => sleep(100) })
    watch(manager.activatePlugin('editor'))
    await advance(10)
    await Promise.all([manager.deactivatePlugin('files'), advance(2 * SECOND)])
    assert.deepEqual([row('files').state, row('editor').state], ['inactive', 'inactive'])
  },
)

scenario('a cycle is refused with its path, and nothing starts', async (ide) => {
  const steps = addAll(ide, [
    { name: 'a', requires: ['b'] },
    { name: 'b', requires: ['c'] },
    { name: 'c', requires: ['a'] },
    { name: 'self', requires: ['self'] },
  ])
  await assert.rejects(ide.manager.activatePlugin('a'), failure('DEPENDENCY_CYCLE', /a\W+b\W+c\W+a/))
  await assert.rejects(ide.app.call('self', 'ping'), failure('DEPENDENCY_CYCLE', /self\W+self/))
  assert.deepEqual(steps, [])
})

scenario('a missing or failing requirement is named, and the dependant stays off', async (ide) => {
  const steps = addAll(ide, [
    { name: 'a', requires: ['nobody'] },
    { name: 'b', requires: ['broken'] },
    { name: 'c', requires: ['stuck'] },
  ])
  ide.add('broken', {}, { activate: () => Promise.reject(new Error('disk is full')) })
  ide.add('stuck', {}, { activate: never })
  const activations = ['a', 'b', 'c'].map((name) => watch(ide.manager.activatePlugin(name)))
  await ide.advance(130 * SECOND)
  const expected = [/nobody/, /broken.*disk is full/s, /stuck/]
  activations.forEach(({ reason }, index) => assert.match(String(reason), expected[index]))
  assert.deepEqual(steps, [])
})

scenario('an optional plugin starts first if it can, and is no obstacle if it cannot', async (ide) => {
  const steps = addAll(ide, [{ name: 'editor', optional: ['nobody', 'broken', 'theme'] }, { name: 'theme' }])
  ide.add('broken', {}, { activate: () => Promise.reject(new Error('disk is full')) })
  await Promise.all([ide.manager.activatePlugin('editor'), ide.advance(100)])
  assert.deepEqual(steps, ['+theme', '+editor'])
  await Promise.all([ide.manager.deactivatePlugin('theme'), ide.advance(100)])
  assert.equal(await ide.manager.isActive('editor'), true)
})

scenario('a long chain of requirements starts and stops', async ({ add, manager }) => {
  const length = 2000
  for (let link = 0; link < length; link++) add({ name: `p${link}`, requires: link ? [`p${link - 1}`] : [] })
  await manager.activatePlugin(`p${length - 1}`)
  assert.equal(manager.actives.length, length + 2)
  await manager.deactivatePlugin('p0')
  assert.deepEqual(manager.actives, ['manager', 'app'])
})

scenario('requires is no way round the manager’s rule', async ({ app, add, manager }) => {
  manager.canActivatePlugin = async (from, to) => to.name !== 'wallet'
  add('wallet')
  add({ name: 'thief', requires: ['wallet'] }, { ping() {} })
  await assert.rejects(app.call('thief', 'ping'), /wallet/)
  assert.deepEqual(manager.actives, ['manager', 'app'])
})

scenario(
  'an activation event starts the plugin, which then hears that event',
  async ({ app, add, advance }) => {
    const heard = []
    const lint = add({ name: 'lint', activationEvents: ['on:app.opened'] })
    lint.onActivation = () => lint.on('app', 'opened', (path) => heard.push(path))
    app.emit('closed')
    await advance()
    assert.deepEqual(heard, [])
    app.emit('opened', 'a.sol')
    await advance()
    app.emit('opened', 'b.sol')
    await advance()
    assert.deepEqual(heard, ['a.sol', 'b.sol'])
  },
)

scenario('a failing activation by event is reported, not thrown at the emitter', async (ide) => {
  const profile = { name: 'lint', activationEvents: ['on:app.opened'] }
  ide.add(profile, {}, { activate: () => Promise.reject(new Error('disk is full')) })
  ide.app.emit('opened')
  await ide.advance()
  assert.match(ide.diagnostics.find((each) => each.plugin === 'lint').message, /disk is full/)
})

scenario('a removed plugin’s activation events are forgotten', async ({ engine, app, add, advance, row }) => {
  add({ name: 'lint', activationEvents: ['on:app.opened'] })
  await engine.remove('lint')
  add('lint')
  app.emit('opened')
  await advance()
  assert.equal(row('lint').state, 'inactive')
})

scenario('a malformed profile is refused by field, and leaves the name free', async ({ engine, add }) => {
  const faults = [
    { requires: 'files' },
    { requires: [7] },
    { optional: {} },
    { activationEvents: ['opened'] },
    { permissions: 'files.read' },
    { permissions: ['files'] },
    { name: undefined },
    { name: '' },
  ]
  for (const fault of faults) {
    const [field] = Object.keys(fault)
    assert.throws(
      () => add({ name: 'odd', ...fault }),
      failure('INVALID_ARGUMENT', new RegExp(field.slice(0, 8), 'i')),
      field,
    )
    assert.equal(engine.isRegistered('odd'), false)
  }
  add('odd')
})

scenario(
  'the host can change the events that start a plugin',
  async ({ manager, app, add, row, advance }) => {
    add({ name: 'linter', activationEvents: ['on:app.opened'] })
    await assert.rejects(
      manager.updateProfile({ name: 'linter', activationEvents: ['saved'] }),
      failure('INVALID_ARGUMENT', /"saved"/),
    )
    await manager.updateProfile({ name: 'linter', activationEvents: ['on:app.saved'] })
    const stateAfter = async (event) => (app.emit(event), await advance(), row('linter').state)
    assert.deepEqual([await stateAfter('opened'), await stateAfter('saved')], ['inactive', 'active'])
  },
)

scenario('an event that starts no plugin is reported once, be it for a refusal or a fault', async (rig) => {
  rig.manager.canActivatePlugin = async (_, { name }) => name !== 'refused'
  rig.add({ name: 'refused', activationEvents: ['on:app.opened'] })
  const activate = () => Promise.reject(new Error('no disk'))
  rig.add({ name: 'broken', activationEvents: ['on:app.opened'] }, {}, { activate })
  rig.app.emit('opened')
  await rig.advance()
  const plugins = rig.reported('ACTIVATION_FAILED').map(({ plugin }) => plugin)
  assert.deepEqual(plugins.toSorted(), ['broken', 'refused'])
})
