import assert from 'node:assert/strict'
import { describe, it } from 'node:test'
import { until } from '../support/until.js'
import { createHost, uninstallAll, zip } from './support.js'

const assetsOf = (files) => new Map(Object.entries(files).map(([path, text]) => [path, Buffer.from(text)]))
const textsOf = (host) => host.logs.map(({ text }) => text)

for (const thread of ['worker', 'host']) {
  describe(`a module on the ${thread} thread`, () => {
    it('imports the files of its package, each once', async (t) => {
      const host = await createHost(t)
      const packages = host.packages({ thread })
      await uninstallAll(packages)
      await packages.install(
        zip({
          'mortise.yml': 'id: m\nversion: 1\nscripts: [main.js, lib/unit.js]',
          'main.js': `import { double } from './lib/sums.js'
            import words from '/words.json' with { type: 'json' }
            mortise.expose({ go: async () => [double(2), words, (await import('./lib/late.mjs')).default] })`,
          'lib/sums.js': `import { two } from '../lib/unit.js'; export const double = (n) => n * two`,
          'lib/unit.js': `console.log('once'); export const two = 2`,
          'lib/late.mjs': `export { two as default } from './unit.js'`,
          'words.json': '["a"]',
        }),
      )
      assert.deepEqual(await host.call('m', 'go'), [4, ['a'], 2])
      assert.deepEqual(textsOf(host), ['once'])
    })

    it('is active once its top level has finished awaiting, and runs the next file after that', async (t) => {
      const host = await createHost(t)
      const first = `await new Promise((resume) => setTimeout(resume))
        globalThis.text = await mortise.call('files', 'read', 'a')
        await mortise.storage.keys()`
      const code = [
        ['first.js', first],
        ['second.js', 'const seen = text; mortise.expose({ seen: () => seen })'],
      ]
      await host.run('s', code, { thread, permissions: ['files.read'] })
      assert.equal(await host.call('s', 'seen'), 'text of a')
    })

    it('fails its activation if its top level throws after an await', async (t) => {
      const host = await createHost(t)
      const code = `await mortise.storage.keys()\nthrow new RangeError('late')`
      await assert.rejects(host.run('s', code, { thread }), /s\.js:2: RangeError: late/)
      assert.equal(await host.manager.isActive('s'), false)
    })

    it('has a rejection that nothing handles reported, and no other', async (t) => {
      const host = await createHost(t)
      const code = `Promise.reject(new Error('caught')).catch(() => {})
        async function main() { await null; misspelt() }
        main()
        mortise.expose({ async fail() { throw new Error('answered') }, odd() { Promise.reject(Object.create(null)) } })`
      await host.run('s', code, { thread })
      await assert.rejects(host.call('s', 'fail'), /answered/)
      await host.call('s', 'odd')
      await until(() => host.diagnostics.length >= 2)
      assert.deepEqual(
        host.diagnostics.map(({ code: kind }) => kind),
        ['LISTENER_FAILED', 'LISTENER_FAILED'],
      )
      assert.match(host.diagnostics[0].message, /"s" threw at s\.js:2: ReferenceError.*misspelt/)
      assert.match(host.diagnostics[1].message, /cannot be shown/)
    })
  })
}

describe('a module', () => {
  const thread = 'host'

  it('is told why an import cannot be found', async (t) => {
    const host = await createHost(t)
    const assets = assetsOf({ 'util.js': '', 'broken.js': '\n\nlet 1' })
    const reasons = {
      lodash: /cannot import "lodash": a script imports only its own files/,
      'https://example.com/a.js': /imports only its own files/,
      './util': /write "\.\/util\.js"/,
      '../util.js': /outside the package/,
      './gone.js': /no \.js, \.mjs or \.json file at gone\.js/,
      './broken.js': /broken\.js:3.*SyntaxError/,
    }
    for (const [index, [path, reason]] of Object.entries(reasons).entries()) {
      await assert.rejects(host.run(`s${index}`, `import '${path}'`, { thread, assets }), reason)
    }
  })

  it('is not what a classic script becomes by a mistake of its own', async (t) => {
    const host = await createHost(t)
    await assert.rejects(host.run('a', 'with (Math) max(1)\n\nlet 1', { thread }), /a\.js:3/)
    await assert.rejects(host.run('b', 'export {}\n\nlet 1', { thread }), /b\.js:3/)
    await assert.rejects(
      host.run('c', `console.log('ran'); throw new SyntaxError('mine')`, { thread }),
      /mine/,
    )
    assert.deepEqual(textsOf(host), ['ran'])
  })

  it('is stopped at its time limit after an await', async (t) => {
    const host = await createHost(t)
    const code = 'await mortise.storage.keys(); for (;;);'
    await assert.rejects(host.run('s', code, { thread, limits: { time: 100 } }), /limits\.time/)
  })
})
