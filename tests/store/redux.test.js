import assert from 'node:assert/strict'
import { test } from 'node:test'
import { withPluginState } from 'mortise-engine/services'
import { applyMiddleware, combineReducers, legacy_createStore as createStore } from 'redux'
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
