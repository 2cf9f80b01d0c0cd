import assert from 'node:assert/strict'
import { test } from 'node:test'
import { usePluginApi } from 'mortise-engine/client/vue'
import { computed, effectScope, isReadonly, isRef, reactive, ref, watch } from 'vue'
import { settle, startHost } from './host.js'

async function setUp(t) {
  const host = await startHost(t, { store: { writable: ['ui'] } })
  const { plugin, errors, $store: plain } = await host.add('notes')
  return { ...host, plugin, errors, plain, $store: usePluginApi(plugin).$store }
}

test('every getter gives a read-only ref, and every call the same API', async (t) => {
  const { $store, plugin } = await setUp(t)
  const id = await $store.createQueryId('note', 'list')
  const refs = [
    $store.get(['widgets', 'notes', 'title']),
    $store.getUiState(),
    $store.getWidgetState(),
    $store.getSiblingWidgetStates(),
    $store.getQueryState(id),
    $store.getQueryData(id),
  ]
  const values = () => refs.map(({ value }) => value)
  assert.ok(refs.every((one) => isRef(one) && isReadonly(one)))
  assert.deepEqual(values(), [undefined, {}, undefined, {}, undefined, undefined])
  await $store.setWidgetState({ title: 'a' })
  await $store.setUiState({ open: true })
  await $store.runQuery(id, () => 1)
  const query = { status: 'success', error: null, data: 1 }
  assert.deepEqual(values(), ['a', { open: true }, { title: 'a' }, {}, query, 1])
  assert.equal(usePluginApi(plugin), usePluginApi(reactive(plugin)))
})

test('a filter follows the refs that it reads, and the same data wakes nobody', async (t) => {
  const { $store } = await setUp(t)
  const least = ref(2)
  const large = $store.get(['ui', 'sizes'], (sizes) => sizes.filter((size) => size >= least.value))
  const seen = []
  watch(large, (sizes) => seen.push(sizes), { flush: 'sync' })
  await $store.setUiState({ sizes: [1, 2, 3] })
  await $store.setUiState({ sizes: [0, 2, 3] })
  least.value = 3
  assert.deepEqual(seen, [[2, 3], [3]])
  assert.throws(() => $store.get(['ui'], 'sizes'), { code: 'INVALID_ARGUMENT' })
})

test('a watch ends with the last scope that uses it', async (t) => {
  const { $store, store } = await setUp(t)
  const scopes = [effectScope(), effectScope()]
  const [, second] = scopes.map((scope) => scope.run(() => $store.getUiState()))
  scopes[0].stop()
  await $store.setUiState({ open: true })
  assert.deepEqual([second.value, store.watchCount], [{ open: true }, 1])
  scopes[1].stop()
  await settle()
  assert.equal(store.watchCount, 0)

  const again = $store.getUiState()
  await again.ready
  assert.deepEqual(again.value, { open: true })
})

test('a getter inside a computed value follows its path, and subscribes once', async (t) => {
  const { $store, plain } = await setUp(t)
  const get = t.mock.method(plain, 'get')
  const key = ref('a')
  const shown = computed(() => $store.get(['ui', key.value]).value)
  assert.equal(shown.value, undefined)
  await $store.setUiState({ a: 1, b: 2 })
  const first = get.mock.calls[0].result
  const subscribe = t.mock.fn(first.subscribe)
  get.mock.mockImplementationOnce(() => ({ ...first, subscribe }))
  assert.deepEqual([shown.value, get.mock.callCount(), subscribe.mock.callCount()], [1, 2, 0])
  key.value = 'b'
  assert.equal(shown.value, undefined)
  await settle()
  assert.equal(shown.value, 2)
})

test('hasChanges compares the data of live values and refs', async (t) => {
  const { $store, plain } = await setUp(t)
  const [live, state] = [plain.getWidgetState(), $store.getWidgetState()]
  await $store.setWidgetState({ tags: ['a'] })
  const saved = live.value
  const changes = () => [
    plain.hasChanges(saved, live),
    plain.hasChanges(reactive(live), saved),
    $store.hasChanges(ref({ tags: ['a'] }), state),
    $store.hasChanges(saved, live),
  ]
  assert.deepEqual(changes(), [false, false, false, false])
  await $store.setWidgetState({ tags: ['b'] })
  assert.deepEqual(changes(), [true, true, true, true])
  const byPath = plain.get(['widgets', 'notes'])
  await byPath.ready
  assert.equal(plain.hasChanges(live, byPath), false)
  assert.equal(plain.hasChanges({ value: 1, unit: 'cm' }, { value: 1, unit: 'm' }), true)
  assert.throws(() => $store.hasChanges(state), { code: 'INVALID_ARGUMENT' })
})

test('ready rejects for a path that may not be read', async (t) => {
  const { $store, errors } = await setUp(t)
  await assert.rejects($store.get(['secrets']).ready, { code: 'DENIED' })
  assert.equal(errors.length, 1)
})

test('after its plugin has stopped, a ref keeps its last value', async (t) => {
  const { $store, manager, store, errors } = await setUp(t)
  const scope = effectScope()
  const ui = scope.run(() => $store.getUiState())
  await $store.setUiState({ open: true })
  await manager.deactivatePlugin('notes')
  store.setState(['ui', 'open'], false)
  scope.stop()
  await settle()
  assert.deepEqual([ui.value, errors], [{ open: true }, []])
})

test('with no argument and no client, it says what to do', () => {
  assert.throws(() => usePluginApi(), { code: 'INVALID_ARGUMENT', message: /call createClient first/ })
})
