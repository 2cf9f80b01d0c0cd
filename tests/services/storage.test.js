import assert from 'node:assert/strict'
import { describe, test } from 'node:test'
import { Database } from 'mortise-engine/services'
import { usePage } from './page.js'

describe('storage', () => {
  const context = usePage()
  const inPage = (task, ...args) => context.page.evaluate(task, ...args)

  /** Leaves `config`, and `a` and `b` to call it as two plugins. */
  const startConfig = (options) =>
    inPage(async (options) => {
      const manager = new mortise.PluginManager()
      const plugins = ['a', 'b'].map((name) => new mortise.Plugin({ name }))
      window.config = new mortise.ConfigPlugin({ database, ...options })
      new mortise.Engine().register([manager, config, ...plugins])
      await manager.activatePlugin(['a', 'b'])
      for (const plugin of plugins) window[plugin.name] = (...args) => plugin.call('config', ...args)
    }, options ?? {})

  test('records are listed and cleared by whole parts of their keys', async () => {
    const result = await inPage(async () => {
      const table = new mortise.Database(database, 1)
      for (const key of [['a'], ['a', 'x'], ['a', '\uffff', 'z'], ['ab', 'x']])
        await table.set(key, key.length)
      const listed = await table.entries(['a'])
      await table.clear(['a'])
      return [listed.map(([, value]) => value), await table.entries()]
    })
    assert.deepEqual(result, [[1, 2, 3], [[['ab', 'x'], 2]]])
  })

  test('a framework’s proxy is stored as its data', async () => {
    const stored = await inPage(async () => {
      const table = new mortise.Database(database, 1)
      await table.set(['state'], new Proxy({ list: new Proxy([1], {}) }, {}))
      return table.get(['state'])
    })
    assert.deepEqual(stored, { list: [1] })
  })

  test('updates from two connections lose nothing, and a failed one changes nothing', async () => {
    const result = await inPage(async () => {
      const tabs = [1, 2].map(() => new mortise.Database(database, 1))
      await Promise.all(
        Array.from({ length: 20 }, (_, n) => tabs[n % 2].update(['n'], (count = 0) => count + 1)),
      )
      const failures = [
        await failureOf(tabs[0].update(['n'], () => () => {})),
        await failureOf(tabs[0].set(['n'], Symbol())),
      ]
      return [await tabs[0].get(['n']), failures.every((message) => message.includes('could not be cloned'))]
    })
    assert.deepEqual(result, [20, true])
  })

  test('a migration converts every record or none, and the earlier version is then refused', async () => {
    const [failed, untouched, converted, refused] = await inPage(async () => {
      const first = new mortise.Database(database, 1)
      await first.set(['a'], 1)
      await first.set(['b'], 2)
      const broken = new mortise.Database(database, 2, (n) => (n === 1 ? 'one' : n.no.such))
      return [
        await failureOf(broken.entries()),
        await first.entries(),
        await new mortise.Database(database, 2, (n, version, [key]) => `${key}${n} of v${version}`).entries(),
        await failureOf(first.get(['a'])),
      ]
    })
    assert.match(failed, /could not be converted from version 1/)
    assert.deepEqual(untouched.flat(2), ['a', 1, 'b', 2])
    assert.deepEqual(converted.flat(2), ['a', 'a1 of v1', 'b', 'b2 of v1'])
    assert.match(refused, /format later than version 1, and is left untouched/)
  })

  test('config is kept for each plugin, in order, and survives a reload', async () => {
    await startConfig()
    await inPage(() =>
      Promise.all([
        a('setConfig', 'theme', 'light'),
        b('setConfig', 'theme', { size: 2 }),
        a('setConfig', 'theme', '\ufeffdark\r\n'),
        a('setConfig', '__proto__', ''),
        a('setConfig', 'gone', 'x'),
        a('removeConfig', 'gone'),
        b('removeConfig', '__proto__'),
      ]),
    )
    await context.reload()
    await startConfig()
    const readAll = () =>
      inPage(() =>
        Promise.all(
          [a, b].flatMap((call) => ['theme', '__proto__', 'gone'].map((path) => call('getConfig', path))),
        ),
      )
    assert.deepEqual(await readAll(), ['\ufeffdark\r\n', '', null, { size: 2 }, null, null])
    await inPage(() => config.clear('a'))
    assert.deepEqual(await readAll(), [null, null, null, { size: 2 }, null, null])
  })

  test('config refuses bad input and a full quota, and keeps what was there', async () => {
    await startConfig({ quota: 20 })
    const [failures, kept] = await inPage(async () => {
      await a('setConfig', 'k', '0123456789')
      const attempts = [
        a('setConfig', 'other', '0123456789'),
        a('setConfig', 7, 'x'),
        a('setConfig', 'k'),
        a('setConfig', 'k', new Set()),
        config.clear(),
        a('clear', 'b'),
        config.getConfig('k'),
        b('setConfig', 'k', '0123456789'),
      ]
      const codes = await Promise.all(attempts.map((attempt) => attempt.then(() => 'ok', mortise.errorCode)))
      return [codes, [await a('getConfig', 'k'), await a('getConfig', 'other')]]
    })
    assert.deepEqual(failures, [
      'LIMIT_EXCEEDED',
      ...Array(4).fill('INVALID_ARGUMENT'),
      'NOT_EXPOSED',
      'CALLER_IN_DOUBT',
      'ok',
    ])
    assert.deepEqual(kept, ['0123456789', null])
  })

  test('config of a later format is refused and left untouched', async () => {
    await inPage(() => new mortise.Database(database, 3).set(['a'], 'from the future'))
    await startConfig()
    const failures = await inPage(() =>
      Promise.all(['getConfig', 'setConfig', 'removeConfig'].map((method) => failureOf(a(method, 'k', 'v')))),
    )
    for (const failure of failures) assert.match(failure, /format later than version 2/)
    assert.deepEqual(await inPage(() => new mortise.Database(database, 3).entries()), [
      [['a'], 'from the future'],
    ])
  })
})

test('without IndexedDB, storage says what it lacks', async () => {
  await assert.rejects(new Database('notes', 1).get(['a']), /"notes" needs IndexedDB/)
})
