import assert from 'node:assert/strict'
import { errorCode } from 'mortise-engine'
import { failure, never, plugin, scenario, SECOND, states, watch } from './scenario.js'

let checks = 0

/** Shows that registration, activation, calls, events and deadlines all still work. */
async function assertHealthy({ app, add, advance }) {
  const name = `healthy${checks++}`
  const heard = []
  const fresh = add(name, { announce: () => fresh.emit('ready', 1), hang: never })
  app.on(name, 'ready', (value) => heard.push(value))
  const calls = ['hang', 'announce'].map((method) => watch(app.call(name, method)))
  await advance(11 * SECOND)
  assert.deepEqual([states(calls), heard], [['TIMEOUT', 'resolved'], [1]])
}

const overflow = () => overflow() + 1

scenario('a method that overflows the stack fails alone', async (ide) => {
  await ide.start('deep', { overflow, ping: () => 'pong' })
  await assert.rejects(ide.app.call('deep', 'overflow'), RangeError)
  assert.equal(await ide.app.call('deep', 'ping'), 'pong')
  await assertHealthy(ide)
})

scenario('a listener that emits its own event without end fails alone', async (ide) => {
  const echo = await ide.start('echo')
  echo.on('echo', 'again', () => echo.emit('again'))
  echo.emit('again')
  await ide.advance()
  assert.ok(ide.reported('LISTENER_FAILED').some((report) => report.plugin === 'echo'))
  await assertHealthy(ide)
})

const uses = {
  calls: (deep) => deep.call('files', 'read').catch(() => {}),
  subscribes: (deep, depth) => deep.subscribe('files', `event${depth}`, () => {})(),
  emits: (deep, depth) => deep.emit(`event${depth}`),
}
for (const [verb, use] of Object.entries(uses)) {
  scenario(`a plugin that ${verb} with the stack nearly full does not poison the engine`, async (ide) => {
    await ide.start('files', { read: () => 'read' })
    const deep = await ide.start('deep')
    // Uses the engine at each of the last depths, so that the stack runs out at every point inside it.
    let remaining = 1000
    function descend() {
      try {
        descend()
      } catch {
        // The bottom is reached.
      }
      if (remaining-- > 0) use(deep, remaining)
    }
    descend()
    await ide.advance(11 * SECOND)
    assert.equal(await ide.app.call('files', 'read'), 'read')
    await ide.manager.deactivatePlugin('deep')
    await assertHealthy(ide)
  })
}

const hostile = new Proxy(
  {},
  { get: () => assert.fail('read'), getPrototypeOf: () => assert.fail('inspected') },
)
const oddReasons = [undefined, null, Symbol('odd'), Object.create(null), hostile]

scenario('whatever a plugin throws is passed on or reported', async (ide) => {
  for (const [index, reason] of oddReasons.entries()) {
    const raise = () => {
      throw reason
    }
    const odd = await ide.start(`odd${index}`, { raise })
    assert.equal(await ide.app.call(odd.name, 'raise').catch((caught) => caught === reason), true)
    assert.equal(errorCode(reason), 'PLUGIN_ERROR')
    odd.on(odd.name, 'event', raise)
    odd.emit('event')
    ide.add(`unstartable${index}`, {}, { activate: raise })
    await assert.rejects(ide.manager.activatePlugin([`unstartable${index}`]), failure('ACTIVATION_FAILED'))
  }
  assert.equal(ide.reported('LISTENER_FAILED').length, oddReasons.length)
  await assertHealthy(ide)
})

scenario('a result that misbehaves as a promise does not stop the queue', async (ide) => {
  const thenable = (then) => new Proxy({}, { get: (_, key) => (key === 'then' ? then : undefined) })
  const results = [
    hostile,
    thenable(() => assert.fail('then')),
    thenable((resolve, reject) => [resolve(1), resolve(2), reject(3)]),
    thenable(() => {}),
    'last',
  ]
  await ide.start('odd', { get: (index) => results[index] })
  const calls = results.map((_, index) => watch(ide.app.call('odd', 'get', index)))
  await ide.advance(11 * SECOND)
  assert.deepEqual(states(calls), ['PLUGIN_ERROR', 'PLUGIN_ERROR', 'resolved', 'TIMEOUT', 'resolved'])
  assert.deepEqual([calls[2].value, calls[4].value], [1, 'last'])
})

scenario('a late rejection of a timed-out method does not start a second call', async (ide) => {
  const rejections = []
  await ide.start('tool', { work: () => new Promise((_, reject) => rejections.push(reject)) })
  const calls = [1, 2, 3].map(() => watch(ide.app.call('tool', 'work')))
  await ide.advance(11 * SECOND)
  rejections[0](new Error('late'))
  await ide.advance()
  assert.deepEqual([states(calls), rejections.length], [['TIMEOUT', 'pending', 'pending'], 2])
  await ide.advance(20 * SECOND)
})

scenario('names that are not text are refused, not crashed on', async (ide) => {
  await ide.start('files', { read() {} })
  for (const odd of [undefined, null, 7, {}, '', '\ud800', 'x'.repeat(1 << 20)]) {
    const attempts = [
      () => ide.app.call(odd, 'read'),
      () => ide.app.call('files', odd),
      () => ide.app.cancel(odd, 'read'),
      () => ide.app.call('manager', 'activatePlugin', odd),
    ]
    for (const attempt of attempts) {
      await assert.rejects(
        async () => attempt(),
        (reason) => (assert.notEqual(errorCode(reason), 'PLUGIN_ERROR', `${attempt}: ${reason}`), true),
      )
    }
  }
  await assertHealthy(ide)
})

for (const hook of ['onActivation', 'onDeactivation']) {
  scenario(`an async ${hook} that rejects is reported`, async ({ start, manager, advance, reported }) => {
    const fault = new Error('hook broke')
    await start('tool', {}, { [hook]: () => Promise.reject(fault) })
    await manager.deactivatePlugin('tool')
    await advance()
    assert.deepEqual(
      reported('HOOK_FAILED').map((report) => [report.plugin, report.cause]),
      [['tool', fault]],
    )
  })
}

scenario('a manager’s throwing hooks leave its list and the engine in step', async (ide) => {
  ide.manager.onPluginActivated = ide.manager.onPluginDeactivated = () => assert.fail('hook broke')
  ide.add('tool', { ping: () => 'pong' })
  for (const [verb, state] of [
    ['activatePlugin', 'active'],
    ['deactivatePlugin', 'inactive'],
  ]) {
    const told = ide.diagnostics.length
    const request = watch(ide.manager[verb]('tool'))
    await ide.advance()
    assert.ok(request.reason || ide.diagnostics.length > told, 'nobody was told')
    assert.deepEqual([ide.row('tool').state, await ide.manager.isActive('tool')], [state, state === 'active'])
  }
})

scenario('a throwing registration hook leaves the plugin either whole or absent', async (ide) => {
  const tool = plugin('tool', { ping: () => 'pong' }, { onRegistration: () => assert.fail('hook broke') })
  assert.throws(() => ide.engine.register(tool), /hook broke/)
  if (!ide.engine.isRegistered('tool')) ide.add('tool', { ping: () => 'pong' })
  assert.equal(await ide.app.call('tool', 'ping'), 'pong')
})

scenario('a throwing diagnostic listener does not hide the report from others', async (ide) => {
  const codes = []
  const { error } = console
  console.error = () => {}
  try {
    ide.engine.onDiagnostic(() => assert.fail('listener broke'))
    ide.engine.onDiagnostic(({ code }) => codes.push(code))
    ide.app.on('app', 'saved', assert.fail)
    ide.app.emit('saved')
    await ide.advance()
  } finally {
    console.error = error
  }
  assert.deepEqual(codes, ['LISTENER_FAILED'])
})

scenario(
  'hooks may register, activate and remove other plugins',
  async ({ engine, manager, add, advance }) => {
    add('old')
    const onActivation = () => {
      add('child')
      manager.activatePlugin('child')
      engine.remove('old')
    }
    add('parent', {}, { onActivation, onDeactivation: () => engine.remove('child') })
    await Promise.all([manager.activatePlugin('parent'), advance()])
    assert.deepEqual(manager.actives.toSorted(), ['app', 'child', 'manager', 'parent'])
    await Promise.all([engine.remove('parent'), advance()])
    assert.deepEqual(
      engine
        .snapshot()
        .plugins.map(({ name }) => name)
        .sort(),
      ['app', 'manager'],
    )
  },
)

scenario('a change of the wall clock times nothing out', async ({ app, start, clock, advance }) => {
  await start('tool', { hang: never })
  await start('other', { hang: never }).then((other) => other.setOptions({ queueTimeout: SECOND }))
  const calls = ['tool', 'other'].map((name) => watch(app.call(name, 'hang')))
  await advance()
  clock.setSystemTime(Date.now() + 3600 * SECOND)
  await advance(2 * SECOND)
  assert.deepEqual(states(calls), ['pending', 'TIMEOUT'])
  clock.setSystemTime(0)
  await advance(9 * SECOND)
  assert.equal(calls[0].state, 'TIMEOUT')
})
