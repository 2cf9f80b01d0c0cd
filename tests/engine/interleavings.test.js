// Changes that arrive in the middle of other work.
import assert from 'node:assert/strict'
import { PluginManager } from 'mortise-engine'
import { deferred, failure, never, plugin, scenario, SECOND, sleep, states, watch } from './scenario.js'

scenario('a cycle that a profile gains while active stops, and is refused at the next start', async (rig) => {
  await rig.start('files')
  await rig.start({ name: 'editor', requires: ['files'] })
  await rig.manager.updateProfile({ name: 'files', requires: ['editor'] })
  await rig.manager.deactivatePlugin('files')
  assert.deepEqual([rig.row('files').state, rig.row('editor').state], ['inactive', 'inactive'])
  await assert.rejects(rig.manager.activatePlugin('files'), failure('DEPENDENCY_CYCLE'))
})

class Busy extends PluginManager {
  constructor() {
    super({ name: 'manager', methods: ['canCall', 'openBoth', 'hold'] })
  }

  canCall = () => sleep(SECOND).then(() => true)
  hold = () => sleep(3 * SECOND)

  async openBoth(first, second) {
    const opening = this.activatePlugin(first)
    await sleep(2 * SECOND)
    await Promise.all([opening, this.activatePlugin(second)])
  }
}
const busy = { createManager: () => new Busy() }
const slow = (span) => ({ activate: () => sleep(span) })

scenario(
  'the host’s toggle settles though the prompt that was open ends before it',
  async ({ manager, app, add, advance }) => {
    add('slow', {}, slow(2 * SECOND))
    const prompt = watch(app.call('manager', 'canCall', 'app', 'files', 'read'))
    await advance()
    const toggle = watch(manager.toggleActive('slow'))
    await advance(3 * SECOND)
    assert.deepEqual(states([prompt, toggle]), ['resolved', 'resolved'])
  },
  busy,
)

scenario(
  'a manager’s method may begin a second wait before it has its turn back from the first',
  async ({ app, add, advance }) => {
    add('first', {}, slow(SECOND))
    add('second', {}, slow(3 * SECOND))
    const calls = [app.call('manager', 'openBoth', 'first', 'second'), app.call('manager', 'hold')].map(watch)
    await advance(9 * SECOND)
    assert.deepEqual(states(calls), ['resolved', 'resolved'])
  },
  busy,
)

scenario('a call that a registration lets in has its whole timeout', async (rig) => {
  rig.add('files', { hang: never, read: () => sleep(5 * SECOND) })
  const guest = await rig.start('guest')
  const calls = [guest.call('files', 'hang'), rig.app.call('files', 'read')].map(watch)
  await rig.engine.remove('guest')
  await rig.advance(9 * SECOND)
  rig.add('guest')
  await rig.advance(6 * SECOND)
  assert.deepEqual(states(calls), ['CANCELED', 'resolved'])
})

scenario('a call that a profile’s change lets in has its whole timeout', async (rig) => {
  const first = deferred()
  await rig.start('files', { hold: () => first.promise, read: () => sleep(5 * SECOND) })
  const calls = [rig.app.call('files', 'hold'), rig.app.call('files', 'read')].map(watch)
  await rig.advance(9 * SECOND)
  await rig.manager.updateProfile({ name: 'files', concurrent: true })
  first.resolve()
  await rig.advance(6 * SECOND)
  assert.deepEqual(states(calls), ['resolved', 'resolved'])
})

scenario('a plugin whose activation event is refused is not left registered', ({ engine }) => {
  const wordy = plugin({ name: 'wordy', activationEvents: [`on:app.${'x'.repeat(2000)}`] })
  assert.throws(() => engine.register(wordy), failure('LIMIT_EXCEEDED'))
  assert.equal(engine.isRegistered('wordy'), false)
})

class Toggling extends PluginManager {
  async deactivatePlugin(name) {
    await this.toggleActive(name)
  }
}

scenario(
  'an inactive plugin is removed though the manager deactivates by toggling',
  async ({ engine, add }) => {
    add('idle', {}, { activate: assert.fail })
    await engine.remove('idle')
    assert.equal(engine.isRegistered('idle'), false)
  },
  { createManager: () => new Toggling() },
)

scenario('a plugin that joins an activation under way leaves the manager free for it', async (rig) => {
  rig.add('files')
  const editor = rig.add(
    'editor',
    {},
    { activate: () => sleep(SECOND).then(() => editor.call('manager', 'activatePlugin', 'files')) },
  )
  const first = watch(rig.manager.activatePlugin('editor'))
  await rig.advance()
  const second = watch(rig.app.call('manager', 'activatePlugin', 'editor'))
  await rig.advance(2 * SECOND)
  assert.deepEqual(states([first, second]), ['resolved', 'resolved'])
})
