import assert from 'node:assert/strict'
import { test } from 'node:test'
import { read, record, settle, startHost } from './host.js'

const denied = { code: 'DENIED' }

test("a plugin sees only the public part of another's widget, by whichever path it looks", async (t) => {
  const { add, store } = await startHost(t)
  const [owner, { $store }] = [await add('owner'), await add('other')]
  await owner.$store.setWidgetState({ secret: 1, public: { n: 2 } })
  await owner.$store.runQuery(await owner.$store.createQueryId('x', 'y'), () => 'secret')
  await $store.setWidgetState({ mine: true })
  store.setState(['auth'], { token: 'secret' })

  const shown = { public: { n: 2 } }
  assert.deepEqual(await read($store.getWidgetState('owner')), shown)
  assert.equal(await read($store.get(['widgets', 'owner', 'public', 'n'])), 2)
  assert.deepEqual(await read($store.getSiblingWidgetStates()), { owner: shown })
  assert.deepEqual(await read($store.get([])), {
    ui: {},
    data: {},
    widgets: { owner: shown, other: { mine: true } },
    queries: {},
  })
  await assert.rejects($store.get(['widgets', 'owner', 'secret']).ready, denied)
  await assert.rejects(
    $store.get(['auth']).ready,
    /"other" may not read auth: it needs the permission "store\/auth.read"/,
  )
})

test('a private change wakes no other plugin, and no event carries state', async (t) => {
  const { add } = await startHost(t)
  const [owner, other] = [await add('owner'), await add('other')]
  await owner.$store.updatePublic({ n: 1 })
  await owner.$store.getWidgetState().ready
  const values = await record(other.$store.get(['widgets']))
  const heard = []
  const { plugin: listener } = await add('listener')
  for (const name of ['owner', 'other'])
    listener.on('store', `changed:${name}`, (...args) => heard.push([name, args]))

  await owner.$store.updateConfig({ key: 'secret' })
  await settle()
  assert.deepEqual([values, heard], [[], [['owner', []]]])
  assert.deepEqual(await listener.call('store', 'pull'), [])
})

test('by default a plugin writes only its own widgets and queries', async (t) => {
  const { add, store } = await startHost(t)
  const [a, ab] = [await add('a'), await add('a-b')]
  const id = await ab.$store.createQueryId('x', 'y')
  for (const write of [
    () => a.$store.setUiState({}),
    () => a.$store.updateDataItem('x', {}),
    () => a.$store.updatePublic({}, 'a-b'),
    () => a.$store.setWidgetState({}, 'a-b#a'),
    () => a.$store.runQuery(id, () => assert.fail('it must not run')),
    () => a.plugin.call('store', 'write', 'merge', ['widgets'], { 'a-b': {} }),
    () => a.plugin.call('store', 'write', 'set', [], {}),
  ]) {
    await assert.rejects(write, denied)
  }
  await assert.rejects(a.$store.getQueryData(id).ready, denied)
  await assert.rejects(a.plugin.call('store', 'setState', ['ui'], {}), { code: 'NOT_EXPOSED' })
  await a.$store.setWidgetState({}, 'a#2')
  assert.deepEqual(store.getState(), { ui: {}, data: {}, widgets: { 'a#2': {} }, queries: {} })
})

test('a grant opens one section for one kind of access', async (t) => {
  const { add } = await startHost(t)
  await (await add('owner')).$store.setWidgetState({ secret: 1 })
  const { $store } = await add('debugger', ['store/widgets.read', 'store/ui.*'])
  assert.deepEqual(await read($store.getWidgetState('owner')), { secret: 1 })
  await $store.setUiState({ open: true })
  await assert.rejects($store.updateWidgetState({}, 'owner'), denied)
  await assert.rejects($store.updateDataItem('x', {}), denied)

  await assert.rejects((await add('store/ui', [])).$store.setUiState({}), denied)

  const plain = await add('plain', [])
  assert.deepEqual(await read(plain.$store.getWidgetState('owner')), {})
  await assert.rejects(plain.$store.setUiState({}), denied)
})

test('the host can say who owns a widget', async (t) => {
  const { add } = await startHost(t, { store: { ownerOf: (id) => (id === 'w1' ? 'a' : undefined) } })
  const [a, b] = [await add('a'), await add('b')]
  await a.$store.setWidgetState({}, 'w1')
  await assert.rejects(b.$store.setWidgetState({}, 'w1'), denied)
})
