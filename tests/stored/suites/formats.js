import assert from 'node:assert/strict'
import { it } from 'node:test'
import { released } from '../session.js'

export function formats({ inPage }) {
  const loadReleased = () => inPage((text) => loadSnapshot(text), released('library-0.1.0'))

  it('opens whole what version 0.1.0 stored', async () => {
    await loadReleased()
    const found = await inPage(async () => {
      const { a, b, call, permissions, packages, storage } = await start()
      const installed = await packages.restore()
      const stored = []
      for (const key of await storage('script', 'keys'))
        stored.push([key, await storage('script', 'get', key)])
      return {
        config: await Promise.all([
          ...['theme', '__proto__', ''].map((path) => a.call('config', 'getConfig', path)),
          b.call('config', 'getConfig', 'theme'),
        ]),
        answers: (await permissions.list()).map(({ method, allow }) => [method, allow]),
        script: JSON.parse(JSON.stringify(stored, tag)),
        packages: installed.map(({ plugins, errors, manifest }) => [plugins, errors, manifest.permissions]),
        notes: [await storage('notes', 'get', 'draft'), await call('notes', 'asset', 'help.txt')],
        clock: [await call('clock/face', 'property'), await storage('clock/face/2', 'get', 'zone')],
      }
    })
    assert.deepEqual(found, {
      config: ['\ufeffdark\r\n', { rules: [1, null, '😀'] }, 0, 'light'],
      answers: [
        ['erase', false],
        ['read', true],
      ],
      script: [
        ['zebra', { $Map: [[{ $bigint: '1' }, { $Date: '1970-01-02T00:00:00.000Z' }]] }],
        ['apple', { $bytes: 'AP8=' }],
        ['', null],
      ],
      packages: [
        [['clock/face', 'clock/face/2'], [], ['reearthExtensions.postMessage']],
        [['notes'], [], ['b.read']],
      ],
      notes: ['Dear Ada', 'Écrivez ici'],
      clock: [{ look: { hands: 3 } }, 'Tokyo'],
    })
  })

  it('counts what version 0.1.0 stored towards the quotas', async () => {
    await loadReleased()
    const outcomes = await inPage(async () => {
      const { b, storage } = await start({ quota: 14, storage: 205 })
      return [
        await failureOf(b.call('config', 'setConfig', 'k', 1)),
        await failureOf(b.call('config', 'setConfig', 'k', 10)),
        await failureOf(storage('script', 'set', 'k', 1)),
        await failureOf(storage('script', 'delete', 'apple').then(() => storage('script', 'set', 'k', 1))),
        await storage('script', 'keys'),
      ]
    })
    assert.match(
      outcomes.slice(0, 4).join('\n'),
      /^it succeeded\n.*15 characters.*\n.*240 bytes of 205.*\nit succeeded$/,
    )
    assert.deepEqual(outcomes[4], ['zebra', '', 'k'])
  })

  it('leaves the data of version 0.1.0 as it was when its conversion fails, and tries again', async () => {
    await loadReleased()
    const [failure, before, after, theme] = await inPage(async () => {
      const read = async () => JSON.parse(await takeSnapshot()).databases['mortise-config']
      const before = await read()
      const { b } = await start()
      const mend = breakWrites('mortise-config', { after: 4 })
      const failure = await failureOf(b.call('config', 'getConfig', 'theme'))
      mend()
      return [failure, before, await read(), await b.call('config', 'getConfig', 'theme')]
    })
    assert.match(failure, /"mortise-config" could not be converted from version 1: The disk is full/)
    assert.deepEqual(after, before)
    assert.equal(theme, 'light')
  })

  it('reads and writes only the value that changes, beside a large one', async () => {
    const moved = await inPage(async () => {
      const { call, storage } = await start()
      const write = (key, value) =>
        Promise.all([call('config', 'setConfig', key, value), storage('script', 'set', key, value)])
      await write('large', 'x'.repeat(100_000))
      let characters = 0
      const count = (value) => (characters += JSON.stringify(value ?? null, tag).length)
      const store = IDBObjectStore.prototype
      for (const method of ['put', 'get', 'getAll']) {
        const original = store[method]
        store[method] = function (...args) {
          if (method === 'put') count(args[0])
          const request = original.apply(this, args)
          request.addEventListener('success', () => count(request.result))
          return request
        }
      }
      await write('small', 1)
      await Promise.all([call('config', 'getConfig', 'small'), storage('script', 'keys')])
      await Promise.all([call('config', 'removeConfig', 'small'), storage('script', 'delete', 'small')])
      return characters
    })
    assert.ok(moved > 0 && moved < 2000, `${moved} characters`)
  })

  it('keeps no record for an owner that has deleted all its values', async () => {
    const databases = await inPage(async () => {
      const { call, storage } = await start()
      await Promise.all([call('config', 'setConfig', 'k', 1), storage('script', 'set', 'k', 1)])
      await Promise.all([call('config', 'removeConfig', 'k'), storage('script', 'delete', 'k')])
      return JSON.parse(await takeSnapshot()).databases
    })
    const empty = { version: 2, records: [] }
    assert.deepEqual(databases, { 'mortise-config': empty, 'mortise-script-storage': empty })
  })
}
