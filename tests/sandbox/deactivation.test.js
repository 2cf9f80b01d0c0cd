import assert from 'node:assert/strict'
import { describe, it } from 'node:test'
import { createHost, zip } from './support.js'

for (const thread of ['worker', 'host']) {
  describe(`onDeactivation on the ${thread} thread`, () => {
    const ways = {
      deactivated: ({ manager }) => manager.deactivatePlugin('s'),
      removed: ({ engine }) => engine.remove('s'),
      restarted: (_, plugin) => plugin.restart(),
    }
    for (const [way, stop] of Object.entries(ways)) {
      it(`lets a script call and store before it is ${way}`, async (t) => {
        const host = await createHost(t)
        const code = `
          mortise.onDeactivation(async () => mortise.storage.set('${thread} ${way}', await mortise.call('files', 'read', 'a')))`
        await stop(host, await host.run('s', code, { thread, permissions: ['files.read'] }))
        if (way !== 'removed') await host.engine.remove('s')
        await host.run('s', 'mortise.expose({ get: mortise.storage.get })', { thread: 'host' })
        assert.equal(await host.call('s', 'get', `${thread} ${way}`), 'text of a')
        assert.deepEqual(host.diagnostics, [])
      })
    }

    it('runs each listener that has not been removed, though another throws', async (t) => {
      const host = await createHost(t)
      const code = `
        mortise.onDeactivation(() => { throw new Error('no room') })
        mortise.onDeactivation(() => console.log('removed'))()
        mortise.onDeactivation(() => console.log('saved'))`
      await host.run('s', code, { thread })
      await host.manager.deactivatePlugin('s')
      assert.deepEqual(
        host.logs.map(({ text }) => text),
        ['saved'],
      )
      assert.match(host.diagnostics[0].message, /"s" threw at s\.js:2: Error: no room/)
    })

    it('cannot keep a script from being stopped', async (t) => {
      const host = await createHost(t)
      await host.run('s', 'mortise.onDeactivation(() => new Promise(() => {}))', { thread })
      await host.manager.deactivatePlugin('s')
      assert.equal(await host.manager.isActive('s'), false)
      assert.match(host.diagnostics[0].message, /before it had saved: onDeactivation has 1000 ms/)

      await host.run('loop', 'mortise.onDeactivation(() => { for (;;); })', { thread, limits: { time: 400 } })
      await host.manager.deactivatePlugin('loop')
      assert.equal(await host.manager.isActive('loop'), false)
    })
  })
}

it('what a package saves as it stops reaches its update, and goes when it is uninstalled', async (t) => {
  const host = await createHost(t)
  const packages = host.packages({ thread: 'host' })
  const version = (number) =>
    zip({
      'mortise.yml': `id: a\nversion: ${number}`,
      'main.js': `mortise.expose({ last: () => mortise.storage.get('last') })
        mortise.onDeactivation(() => void mortise.storage.set('last', ${number}))`,
    })
  await packages.install(version(1))
  await packages.install(version(2))
  assert.equal(await host.call('a', 'last'), 1)
  await packages.uninstall('a')
  await packages.install(version(3))
  assert.equal(await host.call('a', 'last'), undefined)
  await packages.uninstall('a')
})
