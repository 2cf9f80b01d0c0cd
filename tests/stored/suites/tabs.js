import assert from 'node:assert/strict'
import { it } from 'node:test'

export function tabs(context) {
  const { inPage } = context
  /** Leaves two restored hosts, `here` and `there`. */
  const startBoth = () =>
    inPage(async () => {
      window.here = await start()
      window.there = await (await openTab()).start()
      await Promise.all([here.packages.restore(), there.packages.restore()])
    })
  const heard = (count) => context.page.until((n) => there.changes.length >= n && there.changes, count)

  it('follows another tab’s install, update and uninstall', async () => {
    await startBoth()
    await inPage(() => here.packages.install(notes(1)))
    await heard(1)
    assert.equal(await inPage(() => there.call('notes', 'version')), 1)
    await inPage(() => here.packages.install(notes(2)))
    await heard(2)
    assert.deepEqual(
      await inPage(async () => [await there.manager.isActive('notes'), await there.call('notes', 'version')]),
      [true, 2],
    )
    await inPage(() => here.packages.uninstall('notes'))
    assert.deepEqual(await heard(3), ['notes 1', 'notes 2', 'notes uninstalled'])
    assert.deepEqual(await inPage(() => [there.engine.isRegistered('notes'), here.changes]), [false, []])
  })

  it('leaves off a plugin that was off when another tab updated it', async () => {
    await startBoth()
    await inPage(() => here.packages.install(notes(1)))
    await heard(1)
    await inPage(() => there.manager.deactivatePlugin('notes').then(() => here.packages.install(notes(2))))
    await heard(2)
    assert.equal(await inPage(() => there.manager.isActive('notes')), false)
  })

  it('loses none of the instances and properties that two tabs set at once', async () => {
    await startBoth()
    const names = await inPage(async () => {
      await here.packages.install(clock)
      const added = await Promise.all(
        [here, there, here, there].map(({ packages }) => packages.addInstance('clock', 'face')),
      )
      await Promise.all([
        here.packages.setProperty('clock/face/2', { look: { hands: 1 } }),
        there.packages.setProperty('clock/face/3', { look: { hands: 3 } }),
        there.packages.removeInstance('clock/face/4'),
      ])
      return added.toSorted()
    })
    assert.deepEqual(names, ['clock/face/2', 'clock/face/3', 'clock/face/4', 'clock/face/5'])
    await context.page.until(async () => {
      const handsIn = async ({ call, engine }) => {
        const running = [2, 3, 4, 5].map((n) => `clock/face/${n}`).filter((name) => engine.isRegistered(name))
        return Promise.all(running.map(async (name) => (await call(name, 'property')).look.hands))
      }
      return `${await handsIn(here)} ${await handsIn(there)}` === '1,3,2 1,3,2'
    })
  })

  it('asks again when another tab uninstalls a package while the user considers its update', async () => {
    const asked = await inPage(async () => {
      const there = await (await openTab()).start()
      const asked = []
      const here = await start({
        async consent({ added }) {
          asked.push(added.permissions)
          if (asked.length === 2) await there.packages.uninstall('notes')
          return true
        },
      })
      await here.packages.install(notes(1, '', ['a.read']))
      await here.packages.install(notes(2, '', ['a.read', 'b.read']))
      return asked
    })
    assert.deepEqual(asked, [['a.read'], ['b.read'], ['a.read', 'b.read']])
  })

  it('keeps nothing that an uninstalled package wrote in a tab that had yet to hear', async () => {
    await startBoth()
    await inPage(() => here.packages.install(notes(1, `setInterval(() => mortise.storage.set('k', 1))`)))
    await heard(1)
    await inPage(() => here.packages.uninstall('notes'))
    await heard(2)
    await context.page.until(
      async () => JSON.parse(await takeSnapshot()).databases['mortise-script-storage'].records.length === 0,
    )
  })

  it('gives up on a tab that does not finish its change, and says so', async () => {
    const failure = await inPage(async () => {
      const { packages } = await start()
      await packages.install(notes(1))
      await new Promise((held) =>
        navigator.locks.request('mortise/mortise-packages/notes', () => new Promise(held)),
      )
      const timeout = AbortSignal.timeout.bind(AbortSignal)
      AbortSignal.timeout = () => timeout(0)
      return failureOf(packages.uninstall('notes'))
    })
    assert.equal(
      failure,
      'Another tab is changing the package "notes", and has not finished: close that tab.',
    )
  })

  it('loses no config or storage that two tabs write at once, and keeps to the quota', async () => {
    const [keys, accepted] = await inPage(async () => {
      const hosts = [await start({ quota: 20 }), await (await openTab()).start({ quota: 20 })]
      const each = (write) =>
        Promise.allSettled([...'abcdefghijkl'].map((key, n) => write(hosts[n % 2], key)))
      await each(({ storage }, key) => storage('script', 'set', key, 1))
      const writes = await each(({ call }, key) => call('config', 'setConfig', key, 1))
      return [
        await hosts[0].storage('script', 'keys'),
        writes.filter(({ status }) => status === 'fulfilled').length,
      ]
    })
    assert.deepEqual([keys.toSorted().join(''), accepted], ['abcdefghijkl', 10])
  })

  it('tells another tab that the remembered answers have changed', async () => {
    await startBoth()
    const answers = await inPage(async () => {
      const changed = new Promise((resolve) => there.a.on('permissions', 'changed', resolve))
      await here.permissions.ask('a', 'b', 'read')
      await changed
      return there.permissions.list()
    })
    assert.deepEqual(answers, [{ from: 'a', origin: '', to: 'b', method: 'read', allow: true }])
  })
}
