import assert from 'node:assert/strict'
import { failure, scenario } from './scenario.js'

const fileMethods = { read: () => 'read', readAll: () => 'all', write: () => 'written' }
const denied = (...texts) => failure('DENIED', ...texts)

scenario('permissions list the calls that a plugin may make', async ({ app, start }) => {
  await start('files', fileMethods)
  await start('files2', fileMethods)
  const reader = await start({ name: 'reader', permissions: ['files.read'] })
  const editor = await start({ name: 'editor', permissions: ['files.*'] })
  const admin = await start({ name: 'admin', permissions: ['*'] })
  assert.equal(await reader.call('files', 'read'), 'read')
  await assert.rejects(reader.call('files', 'write'), denied(/reader/, /files\.write/))
  await assert.rejects(reader.call('files', 'readAll'), denied())
  await assert.rejects(reader.app.files.write(), denied())
  await assert.rejects(editor.call('files2', 'read'), denied())
  for (const caller of [editor, admin, app]) assert.equal(await caller.call('files', 'write'), 'written')
})

scenario('a refused call does not start its target', async ({ add, start, row }) => {
  add('files', fileMethods)
  const mute = await start({ name: 'mute', permissions: [] })
  await assert.rejects(mute.call('files', 'read'), denied())
  assert.equal(row('files').state, 'inactive')
})

scenario('a grant for a method does not reach a service’s method of the same name', async ({ start }) => {
  const files = await start('files', fileMethods)
  await files.createService('secrets', { read: () => 'secret' })
  const reader = await start({ name: 'reader', permissions: ['files.read'] })
  await assert.rejects(reader.call('files.secrets', 'read'), denied())
})

scenario('permissions list the events that a plugin may hear, replay included', async ({ app, start }) => {
  const files = await start('files')
  app.on('files', 'secret', () => {})
  files.emit('secret', 'replayed')
  const heard = []
  const note = (value) => heard.push(value)
  const narrow = await start({ name: 'narrow', permissions: ['on:files.changed', 'files.*'] })
  const wide = await start({ name: 'wide', permissions: ['on:files.*'] })
  narrow.on('files', 'changed', note)
  for (const verb of ['on', 'once', 'subscribe']) {
    assert.throws(() => narrow[verb]('files', 'secret', note), denied(/narrow/, /secret/))
  }
  files.emit('secret', 'live')
  files.emit('changed', 'allowed')
  wide.on('files', 'secret', note)
  assert.deepEqual(heard, ['allowed', 'live'])
  await assert.rejects(wide.call('files', 'canDeactivate'), denied())
})

scenario('permissions list the plugins that a plugin may activate', async ({ add, start, manager }) => {
  add('files')
  add('wallet')
  const tool = await start({ name: 'tool', permissions: ['activate:files', 'manager.activatePlugin'] })
  await tool.call('manager', 'activatePlugin', 'files')
  await assert.rejects(tool.call('manager', 'activatePlugin', 'wallet'), denied(/wallet/))
  await assert.rejects(tool.call('manager', 'activatePlugin', ['wallet']), /wallet/)
  assert.deepEqual(manager.actives, ['manager', 'app', 'tool', 'files'])
})

scenario('a plugin with no permissions can still ask for consent', async (ide) => {
  const files = await ide.start(
    { name: 'files', permissions: [] },
    { write: () => files.askUserPermission('write') },
  )
  assert.equal(await ide.app.call('files', 'write'), true)
})

const widenings = {
  canActivate: ['wallet'],
  permission: false,
  permissions: ['*'],
  url: 'https://elsewhere.example',
  location: 'mainPanel',
  requires: ['wallet'],
  optional: ['wallet'],
  activationEvents: ['on:app.opened'],
  concurrent: true,
  protocol: '2018',
  hash: 'trusted',
}
const original = () => ({
  name: 'tool',
  permission: true,
  permissions: ['manager.updateProfile'],
  location: 'sidePanel',
})

scenario('updateProfile cannot widen a plugin’s rights', async ({ start, manager }) => {
  const tool = await start(original())
  for (const [field, value] of Object.entries(widenings)) {
    const update = tool.call('manager', 'updateProfile', {
      name: 'tool',
      displayName: 'Changed',
      [field]: value,
    })
    await assert.rejects(update, denied(new RegExp(field, 'i')), field)
  }
  assert.deepEqual(await manager.getProfile('tool'), { ...original(), methods: [] })
})

scenario('updateProfile cannot erase a restriction, or hide a change', async ({ start, manager }) => {
  await start('files', fileMethods)
  const tool = await start(original())
  let reads = 0
  const updates = [
    { permissions: undefined },
    { permissions: null },
    { permission: undefined },
    JSON.parse('{"__proto__": {"canActivate": ["wallet"]}}'),
    {
      get location() {
        return reads++ === 0 ? 'sidePanel' : 'mainPanel'
      },
    },
  ]
  for (const update of updates) await tool.call('manager', 'updateProfile', update).catch(denied())
  const { permissions, permission, canActivate, location } = await manager.getProfile('tool')
  assert.deepEqual(
    [permissions, permission, canActivate, location],
    [['manager.updateProfile'], true, undefined, 'sidePanel'],
  )
  await assert.rejects(tool.call('files', 'read'), denied())
})

scenario('a plugin may send its whole profile back unchanged', async ({ start, manager }) => {
  const tool = await start(original())
  await tool.call('manager', 'updateProfile', { ...structuredClone(tool.profile), version: '2.0.0' })
  assert.equal((await manager.getProfile('tool')).version, '2.0.0')
})

scenario('editing the profile object grants nothing, even after a restart', async ({ start, manager }) => {
  await start('files', fileMethods)
  const tool = await start(original())
  tool.profile.permissions.push('*')
  await tool.call('manager', 'updateProfile', tool.profile).catch(denied())
  await assert.rejects(tool.call('files', 'read'), denied())
  await manager.toggleActive('tool')
  await manager.toggleActive('tool')
  await assert.rejects(tool.call('files', 'read'), denied())
})

scenario('the host can change a plugin’s permissions', async ({ start, manager }) => {
  const files = await start('files', fileMethods)
  const tool = await start({ name: 'tool', permissions: ['files.read', 'on:files.changed'] })
  const heard = []
  tool.on('files', 'changed', (path) => heard.push(path))

  await manager.updateProfile({ name: 'tool', permissions: ['files.write'] })
  files.emit('changed', 'a.sol')
  assert.equal(await tool.call('files', 'write'), 'written')
  await assert.rejects(tool.call('files', 'read'), denied())
  assert.deepEqual(heard, [])
})
