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
