// What the documentation of the Remix engine promises and its packages lack.
import assert from 'node:assert/strict'
import { test } from 'node:test'
import { Engine, PluginManager, PluginService } from 'mortise-engine'
import { failure, plugin, scenario } from './scenario.js'

test('onload may be awaited before the manager is registered', async () => {
  const [engine, manager] = [new Engine(), new PluginManager()]
  await engine.onload()
  engine.register([manager, plugin('app')])
  await engine.onload()
  await manager.activatePlugin('app')
  assert.deepEqual(manager.actives, ['manager', 'app'])
  await engine.dispose()
})

scenario('updateProfile without a name updates the caller', async ({ app, start, manager }) => {
  const files = await start('files', {}, { read: () => 'read' })
  await files.call('manager', 'updateProfile', { methods: ['read'] })
  assert.equal(await app.call('files', 'read'), 'read')
  assert.deepEqual(await manager.getProfile('files'), { name: 'files', methods: ['read'] })
})

scenario('createService exposes an object’s public methods under a path', async ({ app, start }) => {
  const git = await start('git', { status: () => 'clean' })
  const service = await git.createService('remote', {
    prefix: 'origin',
    fetch(branch) {
      return `${this.prefix}/${branch} for ${git.currentRequest.from}`
    },
    _token: () => 'secret',
  })
  assert.deepEqual([service.path, service.methods], ['remote', ['fetch']])
  assert.equal(await app.call('git.remote', 'fetch', 'main'), 'origin/main for app')
  assert.equal(await app.call('git', 'status'), 'clean')
  await assert.rejects(app.call('git.remote', '_token'), failure('NOT_EXPOSED'))
  await assert.rejects(git.createService('status', {}), /same name as an exposed method/)
  await assert.rejects(git.createService('odd', { methods: ['gone'] }), /gone/)
})

scenario('a service does not expose the plugin’s own method of the same name', async ({ app, start }) => {
  const git = await start('git', {}, { push: () => 'private' })
  await git.createService('remote', { push: () => 'public' })
  assert.equal(await app.call('git.remote', 'push'), 'public')
  await assert.rejects(app.call('git', 'push'))
})

scenario('prepareService builds a service once, at its first calls', async ({ app, start }) => {
  let built = 0
  const git = await start('git')
  git.prepareService('remote', async () => (built++, { fetch: () => 'fetched' }))
  assert.equal(built, 0)
  const results = await Promise.all([1, 2].map(() => app.call('git.remote', 'fetch')))
  assert.deepEqual([results, built], [['fetched', 'fetched'], 1])
})

scenario('a service whose factory fails is tried again', async ({ app, start }) => {
  let attempts = 0
  const git = await start('git')
  git.prepareService('remote', () => (attempts++ === 0 ? assert.fail('offline') : { fetch: () => 'fetched' }))
  await assert.rejects(app.call('git.remote', 'fetch'), /offline/)
  assert.equal(await app.call('git.remote', 'fetch'), 'fetched')
})

scenario('a service made in onActivation answers the call that caused it', async ({ app, add }) => {
  const git = add('git', {}, { onActivation: () => git.createService('remote', { fetch: () => 'fetched' }) })
  assert.equal(await app.call('git.remote', 'fetch'), 'fetched')
})

scenario('a PluginService emits as its plugin and has services of its own', async ({ app, start }) => {
  const git = await start('git')
  class Remote extends PluginService {
    path = 'remote'
    plugin = git
    fetch() {
      this.emit('fetched', 'main')
    }
  }
  const heard = []
  app.on('git', 'fetched', (branch) => heard.push(branch))
  const remote = await git.createService('remote', new Remote())
  await remote.createService('tags', { list: () => ['v1'] })
  remote.prepareService('notes', () => ({ count: () => 3 }))
  await app.call('git.remote', 'fetch')
  assert.deepEqual(heard, ['main'])
  assert.deepEqual(await app.call('git.remote.tags', 'list'), ['v1'])
  assert.equal(await app.call('git.remote.notes', 'count'), 3)
})

class DocumentedManager extends PluginManager {
  async canActivate(from, to) {
    return from.name === 'manager' || to.name !== 'wallet'
  }
  async canDeactivate(from, to) {
    return from.name === 'app' && to.name !== 'wallet'
  }
}

scenario(
  'a manager’s two-argument canActivate and canDeactivate decide',
  async ({ app, add, manager }) => {
    add('wallet', { sign() {} })
    add('lint', { run() {} })
    await assert.rejects(app.call('wallet', 'sign'), /not activated yet/)
    await assert.rejects(app.call('manager', 'activatePlugin', 'wallet'), failure('DENIED'))
    await app.call('lint', 'run')
    await manager.activatePlugin('wallet')
    await assert.rejects(app.call('manager', 'deactivatePlugin', 'wallet'), failure('DENIED'))
    await app.call('manager', 'deactivatePlugin', 'lint')
    assert.deepEqual(manager.actives, ['manager', 'app', 'wallet'])
  },
  { createManager: () => new DocumentedManager() },
)

class SelfGuardingManager extends PluginManager {
  async canDeactivate(from) {
    return Boolean(from)
  }
}

scenario(
  'a manager’s one-argument canDeactivate still speaks only for the manager',
  async ({ app, start }) => {
    await start('lint')
    await assert.rejects(app.call('manager', 'deactivatePlugin', 'lint'), failure('DENIED'))
  },
  { createManager: () => new SelfGuardingManager() },
)
