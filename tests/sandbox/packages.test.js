import assert from 'node:assert/strict'
import { describe, it } from 'node:test'
import { install as installClock } from '@sinonjs/fake-timers'
import { Plugin } from 'mortise-engine'
import { until } from '../support/until.js'
import { createHost, uninstallAll, zip } from './support.js'

const version = (number, permissions = [], more = '') =>
  zip({
    'mortise.yml': `id: notes\nversion: ${number}\nscripts: [lib/v.js, main.js]\npermissions: ${JSON.stringify(permissions)}`,
    'lib/v.js': `const version = ${number}; console.log('ran', version)`,
    'main.js': `mortise.expose({
      version: () => version,
      read: () => mortise.call('files', 'read', 'a'),
      use: (api, action, ...args) => mortise[api][action](...args),
    })\n${more}`,
    'art/e\u0301.svg': '<svg/>',
  })

async function setUp(t, options) {
  const host = await createHost(t)
  const packages = host.packages(options)
  await uninstallAll(packages)
  return { ...host, packages }
}

describe('packages', () => {
  it('leave the user any time to decide, though the call that installs them has a deadline', async (t) => {
    let decide
    const consent = () => new Promise((resolve) => (decide = resolve))
    const { engine, packages, call } = await setUp(t, { consent })
    const add = () => packages.install(version(1)).catch((error) => error.code)
    engine.register(Object.assign(new Plugin({ name: 'market', methods: ['add'] }), { add }))
    const clock = installClock({
      toFake: ['setTimeout', 'clearTimeout', 'performance'],
      shouldClearNativeTimers: true,
    })
    t.after(() => clock.uninstall())
    const adding = call('market', 'add')
    await until(() => decide)
    await clock.tickAsync(60_000)
    decide(false)
    assert.equal(await adding, 'DENIED')
  })

  it('show what they ask for, then run with just that', async (t) => {
    const { packages, call } = await setUp(t)
    const info = await packages.install(version(1, ['files.read']))
    assert.deepEqual(packages.asked[0].added, { permissions: ['files.read'], network: [] })
    assert.deepEqual(await packages.list(), [info])
    assert.deepEqual(info.plugins, ['notes'])
    assert.equal(await call('notes', 'read'), 'text of a')
    await packages.install(version(2))
    await assert.rejects(call('notes', 'read'), { code: 'DENIED' })
  })

  it('have their options checked before the user is asked anything', async (t) => {
    const host = await createHost(t)
    assert.throws(() => host.packages({ namespaces: {} }), /PackageManager can have namespaces only/)
    assert.throws(() => host.packages({ limits: { memory: 64 } }), /limits\.memory must be/)
  })

  it('do not run without consent', async (t) => {
    const { packages, logs, engine } = await setUp(t, { consent: async () => false })
    await assert.rejects(packages.install(version(1)), { code: 'DENIED' })
    assert.deepEqual([logs, await packages.list(), engine.isRegistered('notes')], [[], [], false])
  })

  it('ask again only when an update asks for more, and keep their storage', async (t) => {
    const { packages, call } = await setUp(t)
    await packages.install(version(1, ['files.read']))
    await call('notes', 'use', 'storage', 'set', 'k', 1)
    await packages.install(version(2, ['files.read']))
    assert.equal(packages.asked.length, 1)
    await packages.install(version(3, ['files.read', 'files.erase']))
    assert.deepEqual(packages.asked[1].added.permissions, ['files.erase'])
    assert.equal(packages.asked[1].previous.version, '2')
    assert.deepEqual(
      [await call('notes', 'version'), await call('notes', 'use', 'storage', 'get', 'k')],
      [3, 1],
    )
  })

  it('do not ask for a permission that an installed one includes', async (t) => {
    const { packages } = await setUp(t, { thread: 'host' })
    await packages.install(version(1, ['files.*', 'on:git.remote.*']))
    const included = ['files.read', 'files.*', 'on:git.remote.added']
    const more = ['filesystem.read', 'on:files.saved', 'on:git.*', 'git.remote.add', 'activate:git', '*']
    await packages.install(version(2, [...included, ...more]))
    assert.deepEqual(packages.asked[1].added.permissions, more)
    await packages.install(version(3, ['on:*', 'activate:*', 'editor.open']))
    assert.equal(packages.asked.length, 2)
  })

  it('keep the old version when an update is declined or fails', async (t) => {
    const { packages, call, manager } = await setUp(t, { consent: ({ previous }) => !previous })
    await packages.install(version(1))
    await call('notes', 'use', 'storage', 'set', 'k', 1)
    await assert.rejects(packages.install(version(2, ['*'])), /was not updated/)
    await assert.rejects(
      packages.install(version(3, [], 'mortise.storage.clear(); oops()')),
      /main\.js:6.*oops/,
    )
    assert.equal(await manager.isActive('notes'), true)
    assert.deepEqual(
      [await call('notes', 'version'), await call('notes', 'use', 'storage', 'get', 'k')],
      [1, 1],
    )
    assert.equal((await packages.list())[0].manifest.version, '1')
  })

  it('leave nothing when a first install fails, or after an uninstall', async (t) => {
    const { packages, call, engine } = await setUp(t)
    await assert.rejects(packages.install(version(1, [], 'oops()')), /oops/)
    assert.deepEqual([await packages.list(), engine.isRegistered('notes')], [[], false])
    await packages.install(version(1))
    await call('notes', 'use', 'storage', 'set', 'k', 1)
    await packages.uninstall('notes')
    assert.deepEqual([await packages.list(), engine.isRegistered('notes')], [[], false])
    await assert.rejects(packages.uninstall('notes'), /No package "notes"/)
    await packages.install(version(1))
    assert.deepEqual(await call('notes', 'use', 'storage', 'keys'), [])
  })

  it('cannot take the name of a host’s plugin', async (t) => {
    const { packages, call } = await setUp(t)
    const impostor = zip({ 'mortise.yml': 'id: files\nversion: 1', 'main.js': '' })
    await assert.rejects(packages.install(impostor), { code: 'ALREADY_REGISTERED' })
    assert.deepEqual([packages.asked, await call('files', 'read', 'a')], [[], 'text of a'])
  })

  it('install one at a time', async (t) => {
    const { packages, call } = await setUp(t)
    await Promise.all([packages.install(version(1)), packages.install(version(2))])
    assert.equal(packages.asked.length, 1)
    assert.equal(await call('notes', 'version'), 2)
  })

  it('are restored into a new engine, started or not', async (t) => {
    const { packages } = await setUp(t)
    await packages.install(version(1))
    for (const wanted of [true, false]) {
      const next = await createHost(t)
      await next.packages().restore({ activate: () => wanted })
      assert.equal(await next.manager.isActive('notes'), wanted)
      assert.equal(await next.call('notes', 'version'), 1)
    }
    const crowded = await createHost(t)
    await crowded.run('notes', '')
    const [{ errors }] = await crowded.packages().restore()
    assert.equal(errors[0].code, 'ALREADY_REGISTERED')
  })

  it('give their scripts their assets', async (t) => {
    const { packages, call } = await setUp(t)
    await packages.install(version(1))
    const asset = (...args) => call('notes', 'use', 'assets', ...args)
    assert.equal(await asset('text', './art/é.svg'), '<svg/>')
    assert.deepEqual(await asset('bytes', 'art/é.svg'), new TextEncoder().encode('<svg/>'))
    assert.equal(await asset('url', 'art/é.svg'), `data:image/svg+xml;base64,${btoa('<svg/>')}`)
    await assert.rejects(asset('text', 'no.txt'), /no asset "no\.txt"/)
  })
})
