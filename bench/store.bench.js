// The cost of one update of the shared state, from the write until its subscriber in another plugin has run.
import assert from 'node:assert/strict'
import { legacy_createStore as createStore } from 'redux'
import { checkTarget, formatRatio, formatTime, interleave, printTable, timeEach } from './support/index.js'
import { Engine, Plugin, PluginManager } from 'mortise-engine'
import { usePluginApi } from 'mortise-engine/client/api'
import { StorePlugin } from 'mortise-engine/services'

const UPDATES = 2000
const wrongWake = () => assert.fail('An unrelated subscriber was woken.')

/** The unrelated subscribers watch siblings of the path that changes, the nearest that they can be. */
async function mortise(unrelated) {
  const manager = new PluginManager()
  const plugins = ['writer', 'reader'].map((name) => new Plugin({ name }))
  new Engine().register([
    manager,
    new StorePlugin({ writable: ['data'], maxWatches: unrelated + 1 }),
    ...plugins,
  ])
  await manager.activatePlugin(['store', 'writer', 'reader'])
  const onError = (error) => {
    console.error(error)
    process.exit(1)
  }
  const [writer, reader] = plugins.map((plugin) => usePluginApi(plugin, { onError }).$store)
  for (let n = 0; n < unrelated; n++) reader.get(['data', `item ${n}`]).subscribe(wrongWake)
  const hot = reader.get(['data', 'hot', 'count'])
  await hot.ready
  let heard
  hot.subscribe((count) => heard(count))

  let count = 0
  return async (updates) => {
    for (let n = 0; n < updates; n++) {
      const arrival = new Promise((resolve) => (heard = resolve))
      await writer.updateDataItem('hot', { count: ++count })
      assert.equal(await arrival, count)
    }
  }
}

/** Plain Redux, where each subscriber runs its selector after every action. */
function redux(unrelated) {
  const store = createStore((state = { data: {} }, { count }) => ({
    data: { ...state.data, hot: { count } },
  }))
  for (let n = 0; n < unrelated; n++) {
    const key = `item ${n}`
    store.subscribe(() => store.getState().data[key] && wrongWake())
  }
  let heard
  store.subscribe(() => (heard = store.getState().data.hot.count))
  return (updates) => {
    for (let count = 0; count < updates; count++) {
      store.dispatch({ type: 'update', count })
      assert.equal(heard, count)
    }
  }
}

const [few, many, reduxFew, reduxMany] = [
  await mortise(100),
  await mortise(10_000),
  redux(100),
  redux(10_000),
]
const time = await interleave(
  {
    few: () => timeEach(UPDATES, few),
    many: () => timeEach(UPDATES, many),
    reduxFew: () => timeEach(UPDATES, reduxFew),
    reduxMany: () => timeEach(UPDATES / 20, reduxMany),
  },
  { rounds: 9, warmups: 2 },
)

const row = (name, a, b) => [name, formatTime(a), formatTime(b), formatRatio(b, a)]
printTable(
  'One update of the shared state',
  ['Unrelated subscribers', '100', '10,000', 'Growth'],
  [
    row('`$store`, from one plugin to another', time.few, time.many),
    row('Redux, with selectors and no plugins', time.reduxFew, time.reduxMany),
  ],
)
checkTarget(
  'an update costs the same, within 25%, with 100 and 10,000 unrelated subscribers',
  time.many <= time.few * 1.25,
)
