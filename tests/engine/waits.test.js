// Deadlines leave out the time that is spent waiting for a person, or in which the host cannot run.
import assert from 'node:assert/strict'
import { test } from 'node:test'
import { Engine, PluginManager, WindowPlugin } from 'mortise-engine'
import { deferred, MINUTE, never, plugin, scenario, SECOND, sleep, states, watch } from './scenario.js'
import { join } from './wire.js'

scenario('waitForUser stops the clocks of what waits for that plugin, and no others', async (ide) => {
  const dialog = await ide.start('dialog', {
    ask: () => dialog.waitForUser(sleep(5 * MINUTE)).then(() => 'yes'),
  })
  const editor = await ide.start('editor', { save: () => editor.call('dialog', 'ask') })
  await ide.start('stuck', { hang: never })
  const calls = [ide.app.call('editor', 'save'), ide.app.call('stuck', 'hang')].map(watch)
  await ide.advance(6 * MINUTE)
  assert.deepEqual([states(calls), calls[0].value], [['resolved', 'TIMEOUT'], 'yes'])
})

scenario('pauseDeadlines stops every clock, which then goes on from where it was', async (ide) => {
  await ide.start('stuck', { hang: never })
  const call = watch(ide.app.call('stuck', 'hang'))
  await ide.advance(6 * SECOND)
  const pause = watch(ide.engine.pauseDeadlines(() => sleep(MINUTE).then(() => 'closed')))
  await ide.advance(MINUTE + 3 * SECOND)
  assert.deepEqual([pause.value, call.state], ['closed', 'pending'])
  await ide.advance(2 * SECOND)
  assert.equal(call.state, 'TIMEOUT')
})

scenario('a wait that never ends holds the clocks for promptTimeout', async (ide) => {
  const dialog = await ide.start('dialog', { ask: () => dialog.waitForUser(never) })
  const call = watch(ide.app.call('dialog', 'ask'))
  await ide.advance(29 * MINUTE)
  assert.equal(call.state, 'pending')
  await ide.advance(2 * MINUTE)
  assert.equal(call.state, 'TIMEOUT')
})

scenario('a WindowPlugin with dialogs of its own waits for a person', async (ide) => {
  await join(ide, Object.assign(new WindowPlugin(), { confirm: () => sleep(5 * MINUTE).then(() => true) }))
  const editor = await ide.start('editor', { save: () => editor.call('window', 'confirm', 'Overwrite?') })
  const call = watch(ide.app.call('editor', 'save'))
  await ide.advance(6 * MINUTE)
  assert.equal(call.value, true)
})

const standStill = (milliseconds) =>
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, milliseconds)

async function startJob(t, build, queueTimeout) {
  const [engine, manager, job] = [new Engine(), new PluginManager(), plugin('job', { build })]
  t.after(() => engine.dispose())
  job.setOptions({ queueTimeout })
  engine.register([manager, job])
  await manager.activatePlugin('job')
  return manager
}

test('a host that stands still for longer than a deadline times nothing out', async (t) => {
  const started = deferred()
  const manager = await startJob(
    t,
    () => (
      started.resolve(),
      sleep(1)
        .then(() => sleep(1))
        .then(() => 'built')
    ),
    300,
  )
  const call = manager.call('job', 'build')
  await started.promise
  standStill(600)
  assert.equal(await call, 'built')
})

test('a host that stands still again and again reaches a deadline all the same', async (t) => {
  const manager = await startJob(t, never, 60)
  const stalls = setInterval(() => standStill(45), 1)
  t.after(() => clearInterval(stalls))
  await assert.rejects(manager.call('job', 'build'), /^\[TIMEOUT\]/)
})
