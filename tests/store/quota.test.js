import assert from 'node:assert/strict'
import { test } from 'node:test'
import { ConfigPlugin, EventbusPlugin, StorePlugin, withPluginState } from 'mortise-engine/services'
import { combineReducers, legacy_createStore as createStore } from 'redux'
import { random } from '../eventbus/differential.js'
import { startHost } from './host.js'

const full = { code: 'LIMIT_EXCEEDED' }
const text = (length) => ({ t: 'x'.repeat(length) })
const start = (t, options) => startHost(t, { store: { quota: 1000, writable: ['ui', 'data'], ...options } })

test('a write past the quota is refused whole, and leaves the state and other plugins alone', async (t) => {
  const { add, store } = await start(t)
  const [a, b] = [await add('a'), await add('b')]
  // Two keys of one character and two values leave 982 for the text.
  await a.$store.setWidgetState(text(982))
  const before = store.getState()
  await assert.rejects(a.$store.setWidgetState(text(983)), {
    ...full,
    message: '"a" would keep 1001 bytes in the store, past its quota of 1000: remove some first.',
  })
  for (const write of [
    () => a.$store.updatePublic({}),
    () => a.$store.setWidgetState({}, 'a#2'),
    () => a.$store.setUiState({ open: true }),
    () => a.$store.updateDataItem('item', {}),
    async () => a.$store.runQuery(await a.$store.createQueryId('x', 'y'), assert.fail),
  ]) {
    await assert.rejects(write, full)
  }
  assert.equal(store.getState(), before)
  await b.$store.setWidgetState(text(982))
  store.setState(['widgets', 'a', 'fromHost'], text(5000))
  await a.$store.updateWidgetState(text(982))
})

test('the default quota is 64 MiB', async (t) => {
  const { $store } = await (await startHost(t)).add('a')
  await $store.setWidgetState(text(2 ** 26 - 18))
  await assert.rejects($store.updatePublic({}), full)
})

test('room comes back when the plugin, another or the host takes its data out', async (t) => {
  const { add, store } = await start(t)
  const [a, b] = [await add('a'), await add('b')]
  let round = 0
  for (const takeOut of [
    (id) => a.$store.updateDataItem(id, {}, true),
    (id) => b.$store.updateDataItem(id, text(0)),
    (id) => store.setState(['data', id], undefined),
    () => {},
  ]) {
    const id = `item ${round++}`
    await a.$store.updateDataItem(id, text(600))
    await assert.rejects(a.$store.setUiState(text(600)), full)
    await takeOut(id)
  }
})

test('a restart frees its widgets, but not what it has left in shared sections', async (t) => {
  const { add, engine } = await start(t)
  const { $store } = await add('a')
  await $store.setWidgetState(text(450))
  await $store.updateDataItem('item', text(450))
  await engine.remove('a')
  const again = await add('a')
  await again.$store.setWidgetState(text(450))
  await assert.rejects(again.$store.setUiState(text(450)), full)
})

test("a plugin does not pay for the host's data, even where that is large or holds itself", async (t) => {
  const item = text(5000)
  Object.assign(item, { left: item, right: item })
  const redux = createStore(combineReducers(withPluginState({ data: (state = { item }) => state })))
  const { $store } = await (await start(t, { store: redux })).add('a')
  await $store.updateDataItem('item', { note: text(600) })
  await assert.rejects($store.setUiState(text(600)), full)
  await $store.updateDataItem('item', {}, true)
  await assert.rejects($store.setUiState(text(1000)), full)
})

test('no mix of writes and removals takes the state past the sum of the quotas', async (t) => {
  const sizeOf = (value) =>
    typeof value === 'string'
      ? 8 + value.length
      : Object.entries(value).reduce((sum, [key, part]) => sum + key.length + sizeOf(part), 8)
  for (const names of [['a'], ['a', 'b']]) {
    const { add, store } = await start(t)
    const { below, pick } = random(names.length)
    const plugins = []
    for (const name of names) plugins.push((await add(name, ['*'])).plugin)
    const empty = sizeOf(store.getState())
    let [largest, refusals] = [0, 0]
    for (let step = 0; step < 1500; step++) {
      const key = () => pick(['p', 'q', 'r'])
      const path = [
        pick(['data', 'data', 'widgets', `own ${below(9)}`]),
        ...Array.from({ length: below(3) }, key),
      ]
      const mode = pick(['set', 'merge', 'merge', 'remove'])
      await pick(plugins)
        .call('store', 'write', mode, path, { [key()]: text(below(300)) })
        .catch((error) =>
          error.code === full.code ? refusals++ : assert.match(error.message, /must name a section/),
        )
      largest = Math.max(largest, sizeOf(store.getState()) - empty)
    }
    assert.ok(largest <= 1000 * names.length && largest > 900 * names.length, `it reached ${largest}`)
    assert.ok(refusals > 100)
  }
})

test('an option that would lift a limit by mistake is refused by name', () => {
  for (const [Service, options] of [
    [StorePlugin, { quota: '64 MB' }],
    [StorePlugin, { maxWatches: NaN }],
    [StorePlugin, { writable: 'ui, data' }],
    [ConfigPlugin, { quota: -1 }],
    [EventbusPlugin, { events: 'ui/*' }],
  ]) {
    const message = new RegExp(`^The option ${Object.keys(options)} of`)
    assert.throws(() => new Service(options), { code: 'INVALID_ARGUMENT', message })
  }
})
