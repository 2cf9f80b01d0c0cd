import assert from 'node:assert/strict'
import { test } from 'node:test'
import { inspectPackage } from 'mortise-engine/sandbox'
import { until } from '../support/until.js'
import { createHost, uninstallAll, zip } from './support.js'

const packageWith = (id, lines) =>
  zip({
    'mortise.yml': `id: ${id}\nversion: 1.0.0\n${lines}`,
    'main.js': 'mortise.expose({ ping: () => "pong" })',
  })

test('a restored package that says what it is for starts only when it is used', async (t) => {
  const installer = (await createHost(t)).packages()
  t.after(() => uninstallAll(installer))
  const settings = 'contributes: { configuration: { properties: { called.width: { default: 80 } } } }'
  await installer.install(packageWith('plain', ''))
  await installer.install(packageWith('called', `${settings}\nrequires: [plain]`))
  await installer.install(packageWith('woken', 'activationEvents: [on:files.saved]'))
  await installer.install(packageWith('early', `${settings}\nactivationEvents: [onStartupFinished]`))

  const { manager, files, call, packages } = await createHost(t)
  await packages().restore()
  const states = await Promise.all(['plain', 'called', 'woken', 'early'].map((id) => manager.isActive(id)))
  assert.deepEqual(states, [true, false, false, true])
  const { contributes } = await manager.getProfile('called')
  assert.equal(contributes.configuration.properties['called.width'].default, 80)

  await manager.deactivatePlugin('plain')
  assert.equal(await call('called', 'ping'), 'pong')
  assert.equal(await manager.isActive('plain'), true)
  files.emit('saved')
  await until(() => manager.isActive('woken'))
})

test('the events and plugins that a manifest names are among the permissions that it asks for', async () => {
  const lines = 'permissions: [files.read]\nrequires: [files, git]\nactivationEvents: [on:files.saved]'
  const { manifest } = await inspectPackage(packageWith('asking', lines))
  assert.deepEqual(manifest.permissions, ['files.read', 'on:files.saved', 'activate:git'])
})

test('a malformed event, name or "contributes" is refused with its key', async () => {
  const refuses = (lines, message) => assert.rejects(inspectPackage(packageWith('wrong', lines)), message)
  await refuses(
    'activationEvents: [onCommand:a.b]',
    /"activationEvents" has "onCommand:a.b", which is neither/,
  )
  await refuses('requires: ["*"]', /"requires" has "\*", which is not a plugin's name/)
  await refuses('contributes: [commands]', /contributes must hold "key: value" lines/)
})
