import assert from 'node:assert/strict'
import { test } from 'node:test'
import { strToU8, zipSync } from 'fflate'
import { errorCode, Plugin } from 'mortise-engine'
import { PluginClient } from 'mortise-engine/client'
import { createTestHost } from 'mortise-engine/testing'
import { until } from '../support/until.js'

async function start(t) {
  const host = await createTestHost()
  t.after(() => host.dispose())
  return host
}

const client = (members) =>
  Object.assign(new PluginClient(), members, {
    methods: Object.keys(members).filter((key) => !key.startsWith('on')),
  })

const words = {
  async count(path) {
    const count = (await this.call('files', 'read', path)).split(' ').length
    this.emit('counted', count)
    return count
  },
}
const code = `mortise.expose({ count: ({ ${words.count} }).count.bind(mortise) })`
const zipOf = (manifest, main) => zipSync({ 'mortise.yml': strToU8(manifest), 'main.js': strToU8(main) })

const kinds = {
  'a plugin in the page': (host, profile) =>
    host.add(Object.assign(new Plugin({ ...profile, methods: ['count'] }), words)),
  'a client': (host, profile) => host.addClient(profile, client(words)),
  'a script': (host, profile) => host.addScript(profile, { code }),
  'a package': (host, { permissions }) =>
    host.addPackage(zipOf(`id: words\nversion: 1\npermissions: [${permissions}]`, code)),
}

for (const [kind, add] of Object.entries(kinds)) {
  test(`the calls and events of ${kind} are recorded`, async (t) => {
    const host = await start(t)
    await host.stub('files', { read: () => 'mortise and tenon' })
    await add(host, { name: 'words', permissions: ['files.read'] })

    assert.equal(await host.call('words', 'count', 'a.txt'), 3)
    assert.deepEqual(
      host.calls.filter(({ to }) => to !== 'manager'),
      [
        { from: 'test', to: 'words', method: 'count', args: ['a.txt'], status: 'fulfilled', value: 3 },
        {
          from: 'words',
          to: 'files',
          method: 'read',
          args: ['a.txt'],
          status: 'fulfilled',
          value: 'mortise and tenon',
        },
      ],
    )
    assert.deepEqual(host.callsTo('files', 'read'), [['a.txt']])
    assert.deepEqual(host.events, [{ from: 'words', event: 'counted', args: [3] }])
    assert.deepEqual(host.diagnostics, [])
  })

  test(`${kind} is held to its permissions`, async (t) => {
    const host = await start(t)
    await host.stub('files', { read: () => '' })
    await add(host, { name: 'words', permissions: [] })
    await assert.rejects(host.call('words', 'count', 'a.txt'), { code: 'DENIED' })
    assert.equal(host.calls.find(({ method }) => method === 'count').status, 'rejected')
  })
}

test('a client hears each event from the moment that it has been added, and again after a restart', async (t) => {
  const host = await start(t)
  const clock = await host.stub('clock')
  const echo = client({
    onActivation() {
      this.on('clock', 'ticked', (time) => this.emit('heard', time))
    },
    ping: () => 'pong',
  })
  await host.addClient({ name: 'echo' }, echo)
  clock.emit('ticked', 1)
  clock.emit('ticked', 2)
  assert.deepEqual([await host.nextEvent('echo', 'heard'), await host.nextEvent('echo', 'heard')], [[1], [2]])

  await host.manager.deactivatePlugin('echo')
  clock.emit('ticked', 3)
  assert.equal(await host.call('echo', 'ping'), 'pong')
  assert.deepEqual(await host.nextEvent('echo', 'heard'), [3])
})

test("a client's values are copied, and one that cannot be fails its call", async (t) => {
  const host = await start(t)
  await host.addClient({ name: 'echo' }, client({ echo: (value) => value, leak: () => () => {} }))
  const sent = new Map([[1, new Date(0)]])
  const back = await host.call('echo', 'echo', sent)
  assert.notEqual(back, sent)
  assert.deepEqual(back, sent)
  await assert.rejects(host.call('echo', 'leak'), { code: 'NOT_CLONEABLE' })
})

test('streams flow both ways, and leaving one ends its generator', async (t) => {
  const host = await start(t)
  await host.stub('files', {
    async *lines() {
      for (;;) yield 'line'
    },
  })
  const loud = client({
    async *lines() {
      try {
        for await (const line of await this.call('files', 'lines')) yield line.toUpperCase()
      } finally {
        this.emit('ended')
      }
    },
  })
  await host.addClient({ name: 'loud' }, loud)
  const lines = []
  for await (const line of await host.call('loud', 'lines')) if (lines.push(line) === 2) break
  assert.deepEqual(lines, ['LINE', 'LINE'])
  assert.deepEqual(await host.nextEvent('loud', 'ended'), [])
})

test("a cancellation fires the client's signal", async (t) => {
  const host = await start(t)
  const slow = client({
    work() {
      this.currentRequest.signal.onabort = () => this.emit('aborted')
      this.emit('began')
      return new Promise(() => {})
    },
  })
  await host.addClient({ name: 'slow' }, slow)
  const rejected = assert.rejects(host.call('slow', 'work'), (reason) => errorCode(reason) === 'CANCELED')
  await host.nextEvent('slow', 'began')
  await host.cancel('slow', 'work')
  await rejected
  assert.deepEqual(await host.nextEvent('slow', 'aborted'), [])
})

test('prompts take their answers in order, and one with none rejects', async (t) => {
  const host = await start(t)
  const vault = client({
    open() {
      return this.askUserPermission('open', 'Open it?')
    },
  })
  await host.addClient({ name: 'vault' }, vault)
  host.answerPrompts(false, true)
  assert.deepEqual([await host.call('vault', 'open'), await host.call('vault', 'open')], [false, true])
  assert.deepEqual(host.prompts[0], { from: 'test', to: 'vault', method: 'open', message: 'Open it?' })
  await assert.rejects(host.call('vault', 'open'), /no answer is left.*answerPrompts/)
})

test('storage and config last through a restart, and no other host sees them', async (t) => {
  const counter = `mortise.expose({ async next() {
    const counts = [await mortise.storage.get('n'), await mortise.call('config', 'getConfig', 'n')].map((n = 0) => n + 1)
    await mortise.storage.set('n', counts[0])
    await mortise.call('config', 'setConfig', 'n', counts[1])
    return counts
  } })`
  const [first, second] = [await start(t), await start(t)]
  for (const host of [first, second])
    await host.addScript({ name: 'counter', permissions: ['config.*'] }, { code: counter })
  await first.call('counter', 'next')
  await first.manager.deactivatePlugin('counter')
  assert.deepEqual(await first.call('counter', 'next'), [2, 2])
  assert.deepEqual(await second.call('counter', 'next'), [1, 1])
})

test('a package has the memory that its manifest asks for', async (t) => {
  const host = await start(t)
  const hungry = 'mortise.expose({ fill: () => new ArrayBuffer(80 * 2 ** 20).byteLength })'
  await host.addPackage(zipOf('id: modest\nversion: 1', hungry))
  await host.addPackage(zipOf('id: large\nversion: 1\nlimits: { memory: 128 MiB, time: 10 s }', hungry))
  await assert.rejects(host.call('modest', 'fill'), { code: 'LIMIT_EXCEEDED' })
  assert.equal(await host.call('large', 'fill'), 80 * 2 ** 20)
})

test('a command runs, and reads a setting', async (t) => {
  const host = await start(t)
  const contributes = {
    commands: [{ command: 'width', title: 'Width' }],
    configuration: { properties: { width: { type: 'integer', default: 80 } } },
  }
  const lint = client({
    width() {
      return this.call('settings', 'get', 'width')
    },
  })
  await host.addClient({ name: 'lint', contributes }, lint)
  assert.equal(await host.commands.execute('lint.width'), 80)
  await host.settings.update('lint.width', 100)
  assert.equal(await host.commands.execute('lint.width'), 100)
})

test("a script's views become events, and take messages", async (t) => {
  const host = await start(t)
  const panel = `mortise.ui.show('<p>Hi</p>', { height: 40 })
    mortise.ui.on('message', (text) => mortise.ui.postMessage(text + '!'))`
  await host.addScript({ name: 'panel' }, { code: panel })
  assert.deepEqual(await host.nextEvent('panel', 'ui.show'), ['<p>Hi</p>', { height: 40 }])
  host.postFromView('panel', 'ui', 'hello')
  assert.deepEqual(await host.nextEvent('panel', 'ui.postMessage'), ['hello!'])
  assert.throws(() => host.postFromView('panel', 'side', 1), /not "side"/)
  assert.throws(() => host.postFromView('pane', 'ui', 1), /no script named "pane"/)
})

test("a stub may replace a service, and may use the names of Plugin's own members", async (t) => {
  const host = await start(t)
  await host.stub('settings', { get: () => 'stubbed', call: () => 'called' })
  assert.deepEqual(
    [await host.call('settings', 'get'), await host.call('settings', 'call')],
    ['stubbed', 'called'],
  )
  await assert.rejects(host.stub('settings'), { code: 'ALREADY_REGISTERED' })
})

test('a fault that no promise carries is a diagnostic', async (t) => {
  const host = await start(t)
  await host.addScript({ name: 'faulty' }, { code: `setTimeout(() => { throw new Error('late') })` })
  await until(() => host.diagnostics.length > 0)
  assert.equal(host.diagnostics[0].code, 'LISTENER_FAILED')
})

test('disposing lets a client save, and fails a wait for an event', async () => {
  const host = await createTestHost()
  await host.stub('files', { write() {} })
  const editor = client({
    onDeactivation() {
      return this.call('files', 'write', 'draft')
    },
  })
  await host.addClient({ name: 'editor' }, editor)
  const rejected = assert.rejects(host.nextEvent('editor', 'saved'), /before "editor" emitted saved/)
  await host[Symbol.asyncDispose]()
  await rejected
  assert.deepEqual(host.callsTo('files', 'write'), [['draft']])
})

test('a wrong argument is refused with its cause', async (t) => {
  const host = await start(t)
  await assert.rejects(host.stub('files', { read: 'text' }), /only functions/)
  await assert.rejects(host.add({ name: 'files' }), /instances of Plugin/)
  await assert.rejects(host.addClient(new PluginClient()), /a profile, and then/)
  await assert.rejects(host.addScript({ name: 'empty' }, {}), /needs "code"/)
  assert.throws(() => host.answerPrompts('yes'), /true or false/)
})
