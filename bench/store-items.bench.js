// What ten times as many items cost the shared state: each is written once, into a store that starts empty.
import assert from 'node:assert/strict'
import { checkTarget, formatRatio, formatTime, interleave, printTable, timeEach } from './support/index.js'
import { Engine, Plugin, PluginManager } from 'mortise-engine'
import { usePluginApi } from 'mortise-engine/client/api'
import { StorePlugin } from 'mortise-engine/services'

const [FEW, MANY] = [500, 5000]
const item = (n) => ({ title: `Item ${n}`, done: false, tags: ['a', 'b'] })

/** Each gets a fresh host and the items' ids, and gives the work to time. */
const workloads = {
  'A plugin writes them': ({ writer }, ids) => {
    return async () => {
      for (const [n, id] of ids.entries()) await writer.updateDataItem(id, item(n))
    }
  },
  'The same, and another follows each item': async ({ writer, reader }, ids) => {
    const followed = ids.map((id) => reader.get(['data', id]))
    for (const live of followed) await live.ready
    return async () => {
      const lastArrival = new Promise((resolve) => followed.at(-1).subscribe(resolve))
      for (const [n, id] of ids.entries()) await writer.updateDataItem(id, item(n))
      await lastArrival
    }
  },
  'The host writes them at once, and a plugin follows all of `data`': async ({ store, reader }, ids) => {
    const data = reader.get(['data'])
    await data.ready
    return async () => {
      const arrival = new Promise((resolve) => data.subscribe(resolve))
      for (const [n, id] of ids.entries()) store.setState(['data', id], item(n))
      assert.equal(Object.keys(await arrival).length, ids.length)
    }
  },
}

/** Nanoseconds for all `count` items. */
async function sample(workload, count) {
  const [engine, manager, store] = [
    new Engine(),
    new PluginManager(),
    new StorePlugin({ writable: ['data'] }),
  ]
  const plugins = ['writer', 'reader'].map((name) => new Plugin({ name }))
  engine.register([manager, store, ...plugins])
  await manager.activatePlugin(['store', 'writer', 'reader'])
  const [writer, reader] = plugins.map((plugin) => usePluginApi(plugin).$store)
  const ids = Array.from({ length: count }, (_, n) => `item ${n}`)
  const time = await timeEach(1, await workload({ store, writer, reader }, ids))
  assert.equal(Object.keys(store.getState().data).length, count)
  await engine.dispose()
  return time
}

/** The mean of as many runs as write `MANY` items, so that both sizes get their share of collections and pauses. */
async function meanOf(workload, count) {
  let total = 0
  for (let written = 0; written < MANY; written += count) total += await sample(workload, count)
  return total / (MANY / count)
}

const rows = []
let steepest = 0
for (const [title, workload] of Object.entries(workloads)) {
  const { few, many } = await interleave(
    { few: () => meanOf(workload, FEW), many: () => meanOf(workload, MANY) },
    { rounds: 15, warmups: 2 },
  )
  rows.push([title, formatTime(few), formatTime(many), formatRatio(many, few)])
  steepest = Math.max(steepest, many / few)
}
printTable('Filling the shared state', ['Items', '500', '5,000', 'Growth'], rows)
checkTarget('ten times the items cost at most twelve times as much', steepest <= 12)
