import assert from 'node:assert/strict'
import { test } from 'node:test'
import { isDeepStrictEqual } from 'node:util'
import { usePluginApi } from 'mortise-engine/client/api'
import { read, record, settle, startHost } from './host.js'

test('each mutation writes its own place, and shows in live values once it resolves', async (t) => {
  const { add } = await startHost(t, { store: { writable: ['ui', 'data'] } })
  const { $store } = await add('notes')
  const [widget, ui, data] = [$store.getWidgetState(), $store.getUiState(), $store.get(['data'])]
  await $store.setWidgetState({ dropped: true })
  await $store.setWidgetState({ count: 0, kept: true })
  await $store.updateWidgetState({ count: 1 })
  for (const mutation of ['updateConfig', 'updatePublic', 'publishWorkingState', 'setUiState']) {
    await $store[mutation]({ by: mutation })
    await $store[mutation]({ merged: true })
  }
  for (const id of ['x', 'y']) await $store.updateDataItem(id, { a: 1 })
  await $store.updateDataItem('x', { b: 2 })
  await $store.updateDataItem('y', { b: 2 }, true)

  assert.deepEqual(widget.value, {
    count: 1,
    kept: true,
    config: { by: 'updateConfig', merged: true },
    public: { by: 'updatePublic', merged: true },
    workingState: { by: 'publishWorkingState', merged: true },
  })
  assert.deepEqual(ui.value, { by: 'setUiState', merged: true })
  assert.deepEqual(data.value, { x: { a: 1, b: 2 }, y: { b: 2 } })
})

test('a filter wakes its subscriber only when its result changes, and keeps that result stable', async (t) => {
  const { add, store } = await startHost(t)
  const { $store } = await add('a')
  const open = $store.get(['data', 'todos'], (todos) => todos.filter(({ done }) => !done))
  const values = await record(open)
  store.setState(['data', 'todos'], [{ id: 1 }])
  await settle()
  const snapshot = open.getSnapshot()
  store.setState(['data', 'todos'], [{ id: 1 }, { id: 2, done: true }])
  await settle()
  assert.deepEqual(values, [[{ id: 1 }]])
  assert.equal(open.value, snapshot)
})

test('under random writes every live value follows the state, and wakes only for its own changes', async (t) => {
  const { add, store } = await startHost(t)
  const { $store } = await add('a')
  let seed = 7
  const random = (n) => (seed = (seed * 48271) % 2147483647) % n
  const key = () => ['p', 'q', 'length', '0'][random(4)]
  const randomValue = (depth) =>
    [
      () => random(2),
      () => Array.from({ length: random(3) }, () => random(2)),
      () => ({ [key()]: randomValue(depth - 1), [key()]: randomValue(depth - 1) }),
    ][depth ? random(3) : 0]()
  const at = (path) => path.reduce((value, step) => value?.[step], store.getState())
  const watches = []
  for (let n = 0; n < 60; n++) {
    const path = ['data', ...Array.from({ length: random(4) }, key)]
    watches.push({ path, values: await record($store.get(path)), expected: [], last: at(path) })
  }

  for (let step = 0; step < 300; step++) {
    store.setState(['data', key()], random(6) ? randomValue(2) : undefined)
    await settle()
    for (const watch of watches) {
      if (!isDeepStrictEqual(at(watch.path), watch.last)) watch.expected.push((watch.last = at(watch.path)))
    }
  }
  for (const { path, values, expected } of watches) assert.deepEqual(values, expected, path.join('.'))
  assert.ok(watches.filter(({ expected }) => expected.length > 1).length > 40)
})

test('a query keeps its progress and its data under an id of the documented form', async (t) => {
  const { $store } = await (await startHost(t)).add('todo-116')
  const id = await $store.createQueryId('todo', 'getAll')
  assert.match(id, /^plugin-todo-116-todo-getAll-\w+$/)
  const states = await record($store.getQueryState(id))
  const data = $store.getQueryData(id)

  assert.deepEqual(await $store.runQuery(id, async () => ['milk']), ['milk'])
  await assert.rejects(
    $store.runQuery(id, () => Promise.reject(new Error('offline'))),
    /offline/,
  )
  assert.deepEqual(data.value, ['milk'])
  await $store.removeQuery(id)
  assert.deepEqual(
    states.map((state) => state && [state.status, state.error]),
    [['loading', null], ['success', null], ['loading', null], ['error', 'offline'], undefined],
  )
  await assert.rejects($store.createQueryId('to-do', 'get'), { code: 'INVALID_ARGUMENT' })
})

test('a slow run of a query does not overwrite a later one', async (t) => {
  const { $store } = await (await startHost(t)).add('a')
  const id = await $store.createQueryId('file', 'search')
  let finishSlow
  const slow = $store.runQuery(id, () => new Promise((resolve) => (finishSlow = resolve)))
  await $store.runQuery(id, () => 'new')
  finishSlow('old')
  assert.equal(await slow, 'old')
  assert.equal(await read($store.getQueryData(id)), 'new')
})

test('hasChanges compares data at any depth, and needs two states', async (t) => {
  const { hasChanges } = (await (await startHost(t)).add('a')).$store
  const loop = (n) => {
    const state = { n }
    return Object.assign(state, { state })
  }
  for (const [a, b, changed] of [
    [{ a: [1, { b: 2 }], c: 3 }, { c: 3, a: [1, { b: 2 }] }, false],
    [{ a: [1, { b: 2 }] }, { a: [1, { b: 3 }] }, true],
    [{ a: undefined }, { b: undefined }, true],
    [[], {}, true],
    [new Date(1), new Date(1), false],
    [new Date(1), new Date(2), true],
    [loop(1), loop(1), false],
    [loop(1), loop(2), true],
  ]) {
    assert.equal(hasChanges(a, b), changed)
  }
  assert.throws(() => hasChanges({}), /needs two states/)
})

test('`__proto__` and `constructor` are keys like any other', async (t) => {
  const { add, store } = await startHost(t, { store: { writable: ['data'] } })
  const { $store } = await add('__proto__')
  assert.equal(await read($store.get(['data', 'constructor'])), undefined)
  assert.equal(await read($store.get(['data', '__proto__'])), undefined)
  await $store.updateDataItem('__proto__', { polluted: 1 })
  await $store.updatePublic(JSON.parse('{"__proto__":{"polluted":2}}'))

  assert.equal(await read($store.get(['data', '__proto__', 'polluted'])), 1)
  const other = await add('other')
  assert.equal(
    JSON.stringify(await read(other.$store.get(['widgets']))),
    '{"__proto__":{"public":{"__proto__":{"polluted":2}}}}',
  )
  assert.equal({}.polluted, undefined)
  assert.equal(store.getState().data.polluted, undefined)
})

test('neither a payload nor a value that was read is a way into the state', async (t) => {
  const { $store } = await (await startHost(t)).add('a')
  const payload = { list: [1] }
  const writing = $store.setWidgetState(payload)
  payload.list.push(2)
  await writing
  const state = await read($store.getWidgetState())
  assert.throws(() => state.list.push(3), TypeError)
  assert.deepEqual(state, { list: [1] })
})

test('a bad write names its fault and changes nothing', async (t) => {
  const { add, store } = await startHost(t)
  const { $store, plugin } = await add('a')
  await $store.setWidgetState({ config: [1] })
  const before = store.getState()
  const loop = {}
  loop.loop = loop
  let wide = [0]
  for (let n = 0; n < 40; n++) wide = [wide, wide]

  await assert.rejects($store.setWidgetState({ a: [new Map()] }), /found Map at a\.0/)
  await assert.rejects($store.setWidgetState({ a: NaN }), /found NaN at a/)
  await assert.rejects($store.setWidgetState(loop), /contains itself/)
  await assert.rejects($store.setWidgetState({ wide }), /more than 1000000 values/)
  await assert.rejects($store.setWidgetState('text'), /must set or merge a plain object at widgets\.a/)
  await assert.rejects($store.updateConfig({ a: 1 }), /widgets\.a\.config, which is not an object/)
  await assert.rejects($store.setWidgetState({}, {}), /must be text or a number/)
  for (const args of [
    ['set', 'widgets', {}],
    ['set', ['widgets', 1], {}],
    ['swap', ['widgets', 'a'], {}],
    [],
  ]) {
    await assert.rejects(plugin.call('store', 'write', ...args), { code: 'INVALID_ARGUMENT' })
  }
  assert.throws(() => $store.get('ui'), /must be an array/)
  await assert.rejects($store.get(Array(33).fill('ui')).ready, /at most 32 keys/)
  assert.equal(store.getState(), before)
})

test('watches are shared by path, limited for each plugin, and can be released', async (t) => {
  const { add, store } = await startHost(t, { store: { maxWatches: 2 } })
  const { $store } = await add('a')
  const [x, y] = [$store.get(['data', 'x']), $store.get(['data', 'y'])]
  await $store.get(['data', 'x'], String).ready
  const z = $store.get(['data', 'z'])
  await assert.rejects(z.ready, { code: 'LIMIT_EXCEEDED' })
  await (await add('b')).$store.getUiState().ready

  x.subscribe(() => {})
  for (const live of [x, y, z]) live.release()
  await settle()
  assert.equal(store.watchCount, 2)
  store.setState(['data', 'z'], 1)
  assert.equal(await read(z), 1)
})

test('a plugin that stops leaves no watch, widget or query, and starts afresh', async (t) => {
  const { add, store, manager } = await startHost(t)
  const [a, b] = [await add('a'), await add('b')]
  await a.$store.updatePublic({ n: 1 }, 'a#second')
  await a.$store.runQuery(await a.$store.createQueryId('x', 'y'), () => 1)
  await a.$store.getUiState().ready
  const siblings = await record(b.$store.getSiblingWidgetStates())

  await manager.deactivatePlugin('a')
  await settle()
  assert.deepEqual(store.getState(), { ui: {}, data: {}, widgets: {}, queries: {} })
  assert.deepEqual([store.watchCount, siblings], [1, [{}]])
  await assert.rejects(a.$store.updatePublic({}), { code: 'DISPOSED' })

  await manager.activatePlugin('a')
  const values = await record(usePluginApi(a.plugin).$store.getUiState())
  store.setState(['ui', 'dark'], true)
  await settle()
  assert.deepEqual([values, a.errors], [[{ dark: true }], []])
})

test('`keepWidgets` keeps them over a stop, and `dispose` ends only the watches', async (t) => {
  const { add, store, manager } = await startHost(t, { store: { keepWidgets: true } })
  const { $store, dispose } = await add('a')
  await $store.setWidgetState({ draft: 'x' })
  await $store.getWidgetState().ready
  dispose()
  await settle()
  assert.equal(store.watchCount, 0)
  await manager.deactivatePlugin('a')
  assert.deepEqual(store.getState().widgets, { a: { draft: 'x' } })
})

test('a path that could not be watched is tried again by the next `get`', async (t) => {
  const { add, manager } = await startHost(t)
  const { plugin } = await add('a')
  await manager.deactivatePlugin('a')
  const { $store } = usePluginApi(plugin, { onError() {} })
  const early = $store.getUiState()
  await assert.rejects(early.ready, { code: 'NOT_ACTIVE' })
  await manager.activatePlugin('a')
  await $store.getUiState().ready
  assert.deepEqual(early.value, {})
})

test('the state is frozen, and a write makes new objects only along its path', async (t) => {
  const { store } = await startHost(t)
  store.setState(['data'], { x: { n: 1 }, y: { n: 1 } })
  const before = store.getState()
  store.setState(['data', 'y', 'n'], 2)
  const after = store.getState()
  assert.ok([after, after.data, after.data.y].every(Object.isFrozen))
  assert.ok(after === store.getState() && after.ui === before.ui && after.data.x === before.data.x)
  assert.deepEqual([before.data.y, after.data.y], [{ n: 1 }, { n: 2 }])
})

test('a watch hears of a section that the host adds later', async (t) => {
  const { add, store } = await startHost(t)
  const { $store } = await add('a', ['store/session.read'])
  const [users, states] = [await record($store.get(['session', 'user'])), await record($store.get([]))]
  store.setState(['auth', 'token'], 'secret')
  store.setState(['absent', 'key'], undefined)
  await settle()
  store.setState(['session', 'user'], 'ada')
  await settle()
  assert.deepEqual([users, states.map(({ session }) => session)], [['ada'], [{ user: 'ada' }]])
  assert.equal('absent' in store.getState(), false)
})
