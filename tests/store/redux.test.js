import assert from 'node:assert/strict'
import { test } from 'node:test'
import { withPluginState } from 'mortise-engine/services'
import { applyMiddleware, combineReducers, legacy_createStore as createStore } from 'redux'
import { random } from '../eventbus/differential.js'
import { read, record, settle, startHost } from './host.js'

const reducers = {
  ui: (state = { theme: 'light' }, action) => (action.type === 'dark' ? { ...state, theme: 'dark' } : state),
  auth: (state = { token: 'secret' }) => state,
}

test("the state can live in the host's Redux store, and both sides see the other's changes", async (t) => {
  const actions = []
  const logger = () => (next) => (action) => (actions.push(action), next(action))
  const redux = createStore(combineReducers(withPluginState(reducers)), applyMiddleware(logger))
  const { add, manager } = await startHost(t, { store: { store: redux, writable: ['ui'] } })
  const { $store } = await add('a')
  const themes = await record($store.get(['ui', 'theme']))

  await $store.setUiState({ open: true })
  await $store.updatePublic({ n: 1 })
  redux.dispatch({ type: 'dark' })
  await settle()

  const shared = {
    ui: { theme: 'dark', open: true },
    data: {},
    widgets: { a: { public: { n: 1 } } },
    queries: {},
  }
  assert.deepEqual(themes, ['dark'])
  assert.deepEqual(await read($store.get([])), shared)
  assert.deepEqual(redux.getState(), { ...shared, auth: { token: 'secret' } })
  assert.deepEqual(actions[0], {
    type: 'mortise/write',
    payload: { mode: 'merge', path: ['ui'], value: { open: true } },
    meta: { plugin: 'a' },
  })
  await manager.deactivatePlugin('a')
  assert.deepEqual(redux.getState().widgets, {})
})

test('a Redux store that ignores writes is reported, not taken for a success', async (t) => {
  const { add } = await startHost(t, { store: { store: createStore(combineReducers(reducers)) } })
  await assert.rejects((await add('a')).$store.updatePublic({}), /pass its reducers through withPluginState/)
})

test('a stack that overflows at any point of a dispatch leaves the store working', async (t) => {
  const counter = (state = { n: 0 }, { type }) => (type === 'count' ? { n: state.n + 1 } : state)
  const redux = createStore(combineReducers(withPluginState({ ui: counter })))
  const { $store } = await (await startHost(t, { store: { store: redux } })).add('a')
  const count = $store.get(['ui', 'n'])
  await count.ready
  // Tries again in each frame on the way back from an overflow, each time with a little more room.
  const dive = () => {
    try {
      dive()
    } catch (error) {
      if (!(error instanceof RangeError)) throw error
      redux.dispatch({ type: 'count' })
    }
  }
  redux.dispatch({ type: 'count' })
  dive()
  redux.dispatch({ type: 'count' })
  await settle()
  assert.equal(count.value, redux.getState().ui.n)
  assert.deepEqual(await read($store.get(['data'])), {})
})

test('under random writes, the private store and Redux give the same states, errors and wakes', async (t) => {
  const watched = [[], ['data'], ['widgets'], ['widgets', 'p'], ['data', 'p', 'public'], ['data', '7']]
  async function historyIn(container) {
    const { add, store } = await startHost(t, { store: { store: container } })
    const [writer, reader] = [await add('writer', ['*']), await add('reader')]
    const seen = await Promise.all(watched.map((path) => record(reader.$store.get(path))))
    const steps = []
    let wakes = 0
    writer.plugin.on('store', 'changed:reader', () => wakes++)
    const { below, pick } = random(5)
    const key = () => pick(['p', 'public', '7', '__proto__'])
    for (let step = 0; step < 600; step++) {
      const path = [pick(['data', 'widgets']), ...Array.from({ length: below(4) }, key)]
      const value = { [key()]: pick([1, 2, {}, { public: 1 }]), [key()]: below(2) }
      const error = await writer.plugin
        .call('store', 'write', pick(['set', 'merge', 'remove']), path, value)
        .then(
          () => null,
          ({ message }) => message,
        )
      await settle()
      steps.push({ error, wakes, state: store.getState() })
    }
    // Written out only now, which shows a state that a later write has altered. Text keeps the order of keys.
    return { seen, steps: steps.map((step) => JSON.stringify(step)) }
  }
  const own = await historyIn(undefined)
  assert.deepEqual(own, await historyIn(createStore(combineReducers(withPluginState({})))))
  assert.ok(own.seen.every((values) => values.length > 10))
})
