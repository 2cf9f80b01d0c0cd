import assert from 'node:assert/strict'
import { test } from 'node:test'
import { setImmediate as nextTask } from 'node:timers/promises'
import { setFlagsFromString } from 'node:v8'
import { runInNewContext } from 'node:vm'
import { Eventbus, EventbusProxy } from 'mortise-engine/eventbus'

setFlagsFromString('--expose-gc')
const gc = runInNewContext('gc')

const kept = new Eventbus().on('start', () => {})

/** Collects garbage, and gives finalizers their turn. */
async function collect() {
  for (let pass = 0; pass < 3; pass++) {
    await nextTask()
    gc()
  }
  await nextTask()
}

/** By how many bytes the heap grows over `rounds` runs of `work`, after two to warm up. */
async function growth(rounds, work) {
  let before
  for (let round = -2; round < rounds; round++) {
    if (round === 0) before = process.memoryUsage().heapUsed
    work(round)
    await collect()
  }
  return process.memoryUsage().heapUsed - before
}

function crowdedBuses() {
  return Array.from({ length: 300 }, () => new EventbusProxy(new Eventbus()).on('a b c d e f g h', () => {}))
}

test('dropped buses give their memory back, and kept ones do not', async () => {
  const dropped = await growth(8, crowdedBuses)
  const hoard = []
  const hoarded = await growth(8, () => hoard.push(crowdedBuses()))
  assert.ok(hoarded > 500_000, `kept buses took ${hoarded} bytes`)
  assert.ok(dropped < hoarded / 8, `dropped buses took ${dropped} bytes, and kept ones ${hoarded}`)
})

test('a bus that sees ever new names does not grow', async () => {
  const bus = new Eventbus()
  const grown = await growth(3, (round) => {
    for (let id = 0; id < 10_000; id++) bus.once(`${round}:${id}`, () => {}).trigger(`${round}:${id}`)
  })
  // The heap is never quite still. Keeping only the text of each name would take over 700 kB.
  assert.ok(grown < 100_000, `it grew by ${grown} bytes`)
  assert.equal(bus.eventCount, 0)
})

test('nothing holds a dropped bus, a removed listener or an object that was listened to', async () => {
  const references = (() => {
    const [bus, target, proxy] = [new Eventbus(), new Eventbus(), new EventbusProxy(kept)]
    const [forgotten, spent] = [() => bus, () => {}]
    bus.on('a', forgotten).trigger('a')
    kept.once('a', spent).listenTo(target, 'a', forgotten)
    proxy.on('a', forgotten).trigger('a').destroy()
    target.off()
    return Object.entries({ bus, target, proxy, forgotten, spent }).map(([name, value]) => [
      name,
      new WeakRef(value),
    ])
  })()
  await collect()
  assert.deepEqual(
    references.flatMap(([name, reference]) => (reference.deref() ? name : [])),
    [],
  )
})
