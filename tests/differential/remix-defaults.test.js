// Where the Remix engine's behaviour and ours cannot both hold, `mortise-engine/remix` has the former.
import assert from 'node:assert/strict'
import { test } from 'node:test'
import * as remixEntry from 'mortise-engine/remix'
import { MINUTE, sleep } from '../engine/virtual-time.js'
import { mortise, observe, run, same, sameWithRemixDefaults } from './harness.js'

test('the entry has the same classes, but for the engine', () => {
  const { Engine, remixDefaults, ...rest } = remixEntry
  assert.deepEqual({ ...rest, Engine: Object.getPrototypeOf(Engine) }, { ...mortise })
  assert.equal(remixDefaults.requirePeer, false)
})

sameWithRemixDefaults('fields of a host’s own that have a meaning for us', async (ide) => {
  const fields = {
    permissions: { admin: true },
    requires: ['node >= 18'],
    optional: true,
    activationEvents: ['onStart'],
  }
  const [app, tool] = [ide.plugin('app'), ide.plugin({ name: 'tool', ...fields }, { run: () => 'ran' })]
  const { engine } = await ide.start([app])
  await ide.attempt(() => engine.register(tool))
  await ide.attempt(() => app.call('tool', 'run'))
})

// The Remix engine gives the result too, and then throws an error that nothing can catch.
test('a call that deactivates its own plugin gets its result', async () => {
  const log = await run(remixEntry, async (ide) => {
    const app = ide.plugin('app')
    const tool = ide.plugin('tool', { close: () => manager.deactivatePlugin('tool').then(() => 'closed') })
    const { manager } = await ide.start([app, tool])
    ide.log(await app.call('tool', 'close'))
  })
  assert.deepEqual(log, ['closed'])
})

sameWithRemixDefaults('an activation that takes minutes', async ({ plugin, start, advance, log }) => {
  const { engine, manager } = await start([])
  engine.register(Object.assign(plugin('slow'), { activate: () => sleep(5 * MINUTE) }))
  const outcome = observe(() => manager.activatePlugin('slow'))
  await advance(6 * MINUTE)
  log('rejects' in outcome, await manager.isActive('slow'))
})

sameWithRemixDefaults('a manager’s canActivate is not a rule about others', async (ide) => {
  const app = ide.plugin('app')
  const { engine, manager } = await ide.start([app])
  manager.canActivate = async () => false
  engine.register(ide.plugin('tool'))
  observe(() => app.call('manager', 'activatePlugin', 'tool'))
  await ide.advance()
  ide.log(await manager.isActive('tool'))
})

sameWithRemixDefaults('isActive comes after an activation that was asked for before it', async (ide) => {
  const app = ide.plugin('app')
  const { engine } = await ide.start([app])
  engine.register(Object.assign(ide.plugin('tool'), { activate: () => sleep(100) }))
  observe(() => app.call('manager', 'activatePlugin', 'tool'))
  const answer = observe(() => app.call('manager', 'isActive', 'tool'))
  await ide.advance(200)
  ide.log(answer)
})

same('isActive comes after a stop that was asked for before it', async (ide) => {
  const app = ide.plugin('app')
  const ask = () => observe(() => app.call('manager', 'isActive', 'tool'))
  const answers = []
  const tool = Object.assign(ide.plugin('tool'), { deactivate: () => (answers.push(ask()), sleep(100)) })
  const { manager } = await ide.start([app, tool])
  manager.canDeactivatePlugin = async () => true
  observe(() => app.call('manager', 'deactivatePlugin', 'tool'))
  answers.push(ask())
  await ide.advance(200)
  ide.log(answers)
})

same('a listener that is no function, and a malformed option', async (ide) => {
  const app = ide.plugin('app')
  const { engine } = await ide.start([app])
  engine.onDiagnostic?.(() => {})
  await ide.attempt(() => app.on('saved', () => {}))
  await ide.attempt(() => app.setOptions({ queueTimeout: -1 }))
})
