import assert from 'node:assert/strict'
import { it } from 'node:test'
import { createDraft, enableMapSet } from 'immer'
import { observable } from 'mobx'
import { isReactive, reactive } from 'vue'
import { PackageManager, ScriptPlugin } from 'mortise-engine/sandbox'
import { until } from '../support/until.js'
import { createHost, PATIENT, zip } from './support.js'

for (const thread of ['worker', 'host']) {
  it(`a script on the ${thread} thread works from inside Vue’s reactive state`, async (t) => {
    const host = await createHost(t)
    const main = `mortise.expose({ echo: (value) => value,
      read: async () => mortise.call('files', 'read', await mortise.assets.text('name.txt')) })`
    const state = reactive({
      engine: host.engine,
      profile: { name: 's', permissions: ['files.read'] },
      options: {
        thread,
        limits: PATIENT,
        code: [['main.js', main]],
        assets: new Map([['name.txt', Uint8Array.of(97)]]),
      },
      value: { list: [1], map: new Map([[1, 2]]) },
    })
    state.plugin = new ScriptPlugin(state.profile, state.options)
    assert.ok(isReactive(state.plugin))
    state.engine.register(state.plugin)
    assert.deepEqual(await host.call('s', 'echo', state.value), { list: [1], map: new Map([[1, 2]]) })
    await state.plugin.restart()
    assert.equal(await host.call('s', 'read'), 'text of a')
    await state.engine.remove('s')
    assert.deepEqual(host.diagnostics, [])
  })
}

it('the proxies of Vue, MobX and Immer reach a script as their data', async (t) => {
  enableMapSet()
  const host = await createHost(t)
  await host.run('s', 'mortise.expose({ echo: (value) => value })')
  const json = () => ({ list: [1, { a: 2 }] })
  const collections = () => ({ map: new Map([['k', [1]]]), set: new Set([{}]), date: new Date(5) })
  for (const wrap of [reactive, observable, createDraft]) {
    for (const make of [json, collections])
      assert.deepEqual(await host.call('s', 'echo', wrap(make())), make())
  }
})

it('a package manager works from inside Vue’s reactive state', async (t) => {
  const host = await createHost(t)
  const lines = []
  const state = reactive({ engine: host.engine, property: { look: { size: 3 } } })
  state.options = { limits: PATIENT, consent: () => true, onLog: ({ text }) => lines.push(text) }
  state.packages = new PackageManager(state.engine, state.options)
  await state.packages.install(
    zip({
      'reearth.yml':
        'id: a\nversion: 1\nextensions: [{ id: w, type: widget, schema: { groups: [{ id: look }] } }]',
      'w.js': `reearth.on('update', () => console.log(reearth.widget.property))`,
    }),
  )
  await state.packages.setProperty('a/w', state.property)
  await until(() => lines.length > 0)
  assert.deepEqual(lines, ['{"look":{"size":3}}'])
  await state.packages.uninstall('a')
  assert.deepEqual([await state.packages.list(), host.diagnostics], [[], []])
})
