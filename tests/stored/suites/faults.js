import assert from 'node:assert/strict'
import { it } from 'node:test'

export function faults({ inPage, reload }) {
  const CONVERT = `mortise.storage.delete('old'); mortise.storage.set('new', 'converted')`
  const installFirst = () =>
    inPage(async () => {
      window.host = await start()
      await host.packages.install(notes(1))
      await host.storage('notes', 'set', 'old', 'data')
    })
  const stateOfNotes = () =>
    inPage(async () => [
      (await host.packages.list())[0].manifest.version,
      await host.call('notes', 'version'),
      await host.storage('notes', 'keys'),
    ])
  async function restart() {
    await reload()
    await inPage(async () => void (await (window.host = await start()).packages.restore()))
  }

  it('stores what an update writes as it starts', async () => {
    await installFirst()
    await inPage((code) => host.packages.install(notes(2, code)), CONVERT)
    assert.deepEqual(await stateOfNotes(), ['2', 2, ['new']])
    await restart()
    assert.deepEqual(await stateOfNotes(), ['2', 2, ['new']])
  })

  it('leaves the old version its data when an update cannot be stored', async () => {
    await installFirst()
    const failure = await inPage(async (code) => {
      const mend = breakWrites('mortise-packages')
      return failureOf(host.packages.install(notes(2, code))).finally(mend)
    }, CONVERT)
    assert.match(failure, /The disk is full/)
    assert.deepEqual(await stateOfNotes(), ['1', 1, ['old']])
  })

  it('leaves the old version its data when what an update wrote cannot be stored', async () => {
    await installFirst()
    const failure = await inPage(async () => {
      const mend = breakWrites('mortise-script-storage')
      const code = `mortise.storage.set('new', 'converted')`
      return failureOf(host.packages.install(notes(2, code))).finally(mend)
    })
    assert.match(failure, /The disk is full/)
    assert.deepEqual(await stateOfNotes(), ['1', 1, ['old']])
  })

  it('leaves the old version its data when the tab closes during an update', async () => {
    await installFirst()
    await inPage(async (code) => {
      // The new version starts and writes, and the tab goes before the package can be stored.
      const { transaction } = IDBDatabase.prototype
      await new Promise((reached) => {
        IDBDatabase.prototype.transaction = function (store, mode) {
          if (this.name !== 'mortise-packages' || mode !== 'readwrite')
            return transaction.call(this, store, mode)
          reached()
          const request = () => ({})
          return { objectStore: () => ({ getKey: request, put: request }) }
        }
        host.packages.install(notes(2, code))
      })
      if ((await host.storage('notes', 'keys')).join() !== 'new') throw new Error('The update did not write.')
    }, CONVERT)
    await restart()
    assert.deepEqual(await stateOfNotes(), ['1', 1, ['old']])
  })

  it('keeps a package running, with its data, when it cannot be uninstalled', async () => {
    await installFirst()
    const failure = await inPage(() => {
      const mend = breakWrites('mortise-packages')
      return failureOf(host.packages.uninstall('notes')).finally(mend)
    })
    assert.match(failure, /The disk is full/)
    assert.deepEqual(await stateOfNotes(), ['1', 1, ['old']])
  })

  it('gives a package nothing that an interrupted uninstall left behind', async () => {
    await installFirst()
    await inPage(async () => {
      const mend = breakWrites('mortise-script-storage')
      await failureOf(host.packages.uninstall('notes')).finally(mend)
      await host.packages.install(notes(2))
    })
    assert.deepEqual(await stateOfNotes(), ['2', 2, []])
  })

  it('refuses each use of a database that another tab holds open, and works once it is let go', async () => {
    const [failures, value] = await inPage(async () => {
      const held = await new Promise((opened) => {
        const request = indexedDB.open('held', 1)
        request.onupgradeneeded = () => request.result.createObjectStore('records').put(1, ['n'])
        request.onsuccess = () => opened(request.result)
      })
      const [first, queued] = [1, 2].map(() => new Database('held', 2, (n) => n + 1))
      const slowDown = hurryTimers()
      const failures = []
      for (const database of [first, first, queued]) failures.push(await failureOf(database.set(['n'], 9)))
      slowDown()
      held.close()
      await new Database('held', 2).get(['n'])
      return [failures, await first.get(['n'])]
    })
    assert.deepEqual(
      failures,
      Array(3).fill('The database "held" is held open by another tab: close that tab.'),
    )
    assert.equal(value, 2)
  })

  it('refuses a write behind another tab’s endless transaction, and does not make it later', async () => {
    const [failure, value] = await inPage(async () => {
      const database = new Database('busy', 1)
      await database.set(['n'], 1)
      const other = await new Promise((opened) => {
        indexedDB.open('busy').onsuccess = ({ target }) => opened(target.result)
      })
      const store = other.transaction('records', 'readwrite').objectStore('records')
      let isBusy = true
      const spin = () => isBusy && (store.get(['n']).onsuccess = spin)
      spin()
      const slowDown = hurryTimers()
      const failure = await failureOf(database.set(['n'], 2))
      slowDown()
      isBusy = false
      other.close()
      return [failure, await database.get(['n'])]
    })
    assert.equal(failure, 'The database "busy" is kept busy by another tab: close that tab.')
    assert.equal(value, 1)
  })
}
