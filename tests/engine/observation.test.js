import assert from 'node:assert/strict'
import { test } from 'node:test'
import { Engine, errorCode, PluginManager } from 'mortise-engine'
import { failure, MINUTE, never, plugin, scenario, SECOND, sleep, watch } from './scenario.js'

test('errorCode reads the legacy strings, and calls everything else a plugin’s error', () => {
  assert.equal(errorCode('[TIMEOUT] Timeout for call read from app'), 'TIMEOUT')
  assert.equal(errorCode('[CANCEL] Canceled call read from app'), 'CANCELED')
  const missingFile = Object.assign(new Error('no such file'), { code: 'ENOENT' })
  for (const reason of [missingFile, new Error('x'), 'TIMEOUT', 7])
    assert.equal(errorCode(reason), 'PLUGIN_ERROR')
})

scenario('each refusal of the Remix engine has a code', async ({ app, add, start }) => {
  const idle = add('idle', { read() {} }, { canActivate: async () => false })
  await start('files')
  const refusals = [
    ['NOT_REGISTERED', () => app.call('nobody', 'read')],
    ['NOT_REGISTERED', () => app.cancel('nobody')],
    ['NOT_REGISTERED', () => app.call('manager', 'activatePlugin', 'nobody')],
    ['NOT_REGISTERED', () => plugin('loose').emit('ready')],
    ['ALREADY_REGISTERED', () => add('files')],
    ['NOT_EXPOSED', () => app.call('files', 'read')],
    ['NOT_EXPOSED', () => app.cancel('files', 'read')],
    ['NOT_ACTIVE', () => idle.emit('ready')],
    ['DENIED', () => app.call('idle', 'read')],
    ['NOT_ACTIVE', () => app.cancel('idle')],
    ['DENIED', () => app.call('manager', 'deactivatePlugin', 'files')],
    ['DENIED', () => app.call('manager', 'updateProfile', { name: 'files' })],
  ]
  for (const [code, attempt] of refusals)
    await assert.rejects(async () => attempt(), { code }, String(attempt))
})

scenario(
  'the snapshot lists states and queues as plain data',
  async ({ engine, manager, app, add, start, advance }) => {
    await start({ name: 'files', permissions: ['on:app.*'] }, { read: () => sleep(50) }).then((files) =>
      files.on('app', 'x', () => {}),
    )
    await start('leaving', {}, { deactivate: () => sleep(50) })
    add('coming', {}, { activate: () => sleep(50) })
    add('idle')
    for (let count = 0; count < 3; count++) app.call('files', 'read')
    manager.deactivatePlugin('leaving')
    manager.activatePlugin('coming')
    await advance(10)
    const snapshot = engine.snapshot()
    assert.deepEqual(structuredClone(snapshot), snapshot)
    assert.deepEqual(Object.fromEntries(snapshot.plugins.map(({ name, state }) => [name, state])), {
      manager: 'active',
      app: 'active',
      files: 'active',
      leaving: 'deactivating',
      coming: 'activating',
      idle: 'inactive',
    })
    const { running, queued, subscriptions, permissions } = snapshot.plugins.find(
      ({ name }) => name === 'files',
    )
    assert.deepEqual([running, queued, subscriptions, permissions], [1, 2, 1, ['on:app.*']])
    assert.deepEqual(snapshot.pending.map(({ kind, to }) => `${kind} ${to}`).sort(), [
      'activation coming',
      'call files',
      'call files',
      'call files',
      'deactivation leaving',
    ])
    await advance(200)
  },
)

scenario('the snapshot says what each call and activation waits for, and its age', async (ide) => {
  ide.manager.canCall = () => sleep(MINUTE)
  const files = await ide.start('files', { write: () => files.askUserPermission('write'), read() {} })
  const editor = await ide.start('editor', { save: () => editor.call('files', 'write') })
  ide.add('disk', {}, { activate: () => sleep(20 * SECOND) })
  ide.add({ name: 'git', requires: ['disk'] }, { log() {} })
  ide.app.call('editor', 'save')
  await ide.advance(3 * SECOND)
  ide.app.call('files', 'read')
  ide.app.call('git', 'log')
  await ide.advance(2 * SECOND)

  const { pending } = ide.engine.snapshot()
  const expectations = [
    ['call', 'editor', 'save', 5, /files/],
    ['call', 'files', 'write', 5, /prompt|permission|person|user/i],
    ['call', 'files', 'read', 2, /write/],
    ['call', 'git', 'log', 2, /activat/],
    ['activation', 'git', undefined, 2, /disk/],
  ]
  for (const [kind, to, method, seconds, waitsFor] of expectations) {
    const entry = pending.find((each) => each.kind === kind && each.to === to && each.method === method)
    assert.ok(entry, `no ${kind} of ${to} in ${JSON.stringify(pending)}`)
    assert.equal(Math.round(entry.age / SECOND), seconds, `age of ${to} ${method}`)
    assert.match(entry.waitsFor, waitsFor)
  }
  assert.equal(pending.find(({ method }) => method === 'save').from, 'app')
  assert.ok(pending.some(({ kind }) => kind === 'prompt'))
  await ide.advance(2 * MINUTE)
})

scenario('the host is told of a timeout', async ({ app, start, advance, reported }) => {
  await start('tool', { hang: never })
  watch(app.call('tool', 'hang'))
  await advance(11 * SECOND)
  assert.deepEqual(
    reported('TIMEOUT').map((report) => report.plugin),
    ['tool'],
  )
})

test('diagnostics go to the console only while nobody listens', async (t) => {
  const printed = []
  for (const level of ['warn', 'error'])
    t.mock.method(console, level, (...parts) => printed.push(parts.join(' ')))
  const [engine, manager, app] = [new Engine(), new PluginManager(), plugin('app')]
  engine.register([manager, app])
  await manager.activatePlugin('app')
  app.on('app', 'saved', () => assert.fail('listener broke'))
  const heard = []
  const dispose = engine.onDiagnostic((diagnostic) => heard.push(diagnostic))
  app.emit('saved')
  await sleep(0)
  assert.deepEqual([heard.length, printed.length], [1, 0])
  dispose()
  app.emit('saved')
  await sleep(0)
  assert.deepEqual([heard.length, printed.length], [1, 1])
  assert.match(printed[0], /saved/)
  await engine.dispose()
})

scenario('a failure keeps its code as it passes through other plugins', async ({ app, start }) => {
  const relay = await start('relay', { pass: () => relay.call('nobody', 'read') })
  await assert.rejects(app.call('relay', 'pass'), failure('NOT_REGISTERED'))
})
