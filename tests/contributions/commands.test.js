import assert from 'node:assert/strict'
import { test } from 'node:test'
import { HostPlugin, PluginManager, ViewPlugin } from 'mortise-engine'
import { until } from '../support/until.js'
import { codeOf, commandsOf, createHost } from './support.js'

function addFiles({ add }) {
  const methods = {
    read(path) {
      return [path, this.currentRequest?.from ?? 'the host']
    },
    erase() {
      return this.askUserPermission('erase')
    },
  }
  return add('files', { contributes: { commands: commandsOf('files', 'read', 'erase') } }, methods)
}

test('running a command starts its plugin alone, and gives what the method does', async (t) => {
  const host = await createHost(t)
  addFiles(host)
  host.add('other', { contributes: { commands: commandsOf('other', 'x') } })
  assert.deepEqual(await host.commands.execute('files.read', 'a.txt'), ['a.txt', 'the host'])
  assert.deepEqual(
    host.manager.getActiveProfiles().map(({ name }) => name),
    ['manager', 'files'],
  )
  assert.equal(await codeOf(host.commands.execute('files.reed')), 'NOT_REGISTERED')
  assert.equal(await codeOf(host.commands.execute('other.x')), 'NOT_EXPOSED')
  assert.equal(await codeOf(host.commands.execute({})), 'INVALID_ARGUMENT')
})

test('a plugin that executes a command is its caller, for grants and for prompts', async (t) => {
  const asked = []
  const manager = Object.assign(new PluginManager(), { canCall: async (from) => asked.push(from) < 0 })
  const host = await createHost(t, manager)
  addFiles(host)
  const reader = host.add('reader', { permissions: ['commands.*', 'files.read'] })
  const free = host.add('free')
  await manager.activatePlugin(['reader', 'free'])

  assert.deepEqual(await reader.call('commands', 'execute', 'files.read', 'a'), ['a', 'reader'])
  assert.equal(await codeOf(reader.call('commands', 'execute', 'files.erase')), 'DENIED')
  assert.equal(await codeOf(reader.call('commands.x', 'execute', 'files.erase')), 'DENIED')
  assert.deepEqual(
    (await reader.call('commands', 'list')).map(({ command }) => command),
    ['files.read'],
  )
  assert.equal(await free.call('commands', 'execute', 'files.erase'), false)
  assert.deepEqual(asked, ['free'])
})

test('a guard that the host has put round a plugin’s `call` sees its commands too', async (t) => {
  const host = await createHost(t)
  addFiles(host)
  const guest = host.add('guest')
  await host.manager.activatePlugin('guest')
  const { call } = guest
  guest.call = (name, ...rest) =>
    name === 'files' ? Promise.reject(new Error('Guarded')) : call(name, ...rest)
  await assert.rejects(guest.call('commands', 'execute', 'files.read'), /Guarded/)
})

test('the host stays the host while a plugin’s command runs, and cancelling `execute` cancels the method', async (t) => {
  const host = await createHost(t)
  addFiles(host)
  let signal
  const wait = function () {
    signal = this.currentRequest.signal
    return new Promise(() => {})
  }
  host.add('slow', { contributes: { commands: commandsOf('slow', 'wait') } }, { wait })
  const guest = host.add('guest')
  await host.manager.activatePlugin('guest')
  const waiting = codeOf(guest.call('commands', 'execute', 'slow.wait'))
  await until(() => signal)
  assert.deepEqual(await host.commands.execute('files.read', 'a'), ['a', 'the host'])
  await guest.cancel('commands', 'execute')
  assert.equal(await waiting, 'CANCELED')
  await until(() => signal.aborted)
})

test('a command may run another, of its own plugin or of a second', async (t) => {
  const host = await createHost(t)
  addFiles(host)
  const methods = {
    async both() {
      return [
        await this.call('commands', 'execute', 'macro.own'),
        await this.call('commands', 'execute', 'files.read', 'a'),
      ]
    },
    own: () => 'own',
  }
  host.add('macro', { contributes: { commands: commandsOf('macro', 'both', 'own') } }, methods)
  const guest = host.add('guest')
  await host.manager.activatePlugin('guest')
  assert.deepEqual(await host.commands.execute('macro.both'), ['own', ['a', 'macro']])
  assert.deepEqual(await guest.call('commands', 'execute', 'macro.both'), ['own', ['a', 'macro']])
  assert.deepEqual(host.diagnostics, [])
})

test('a panel’s command may start and stop a plugin that is shown in it', async (t) => {
  const { engine, commands, diagnostics } = await createHost(t)
  const steps = []
  class Panel extends HostPlugin {
    async flash(name) {
      await this.call('manager', 'activatePlugin', name)
      steps.push('started')
      await engine.remove(name)
      steps.push('stopped')
    }
    addView = ({ name }) => steps.push(`${this.currentRequest.from} adds ${name}`)
    removeView = ({ name }) => steps.push(`${this.currentRequest.from} removes ${name}`)
  }
  class Outline extends ViewPlugin {
    render = () => 'a view'
  }
  engine.register([
    new Panel({ name: 'panel', methods: ['flash'], contributes: { commands: commandsOf('panel', 'flash') } }),
    new Outline({ name: 'outline', location: 'panel', permissions: [] }),
  ])
  await commands.execute('panel.flash', 'outline')
  assert.deepEqual(steps, ['outline adds outline', 'started', 'outline removes outline', 'stopped'])
  assert.deepEqual(diagnostics, [])
})
