// Imported once for each engine, under a different query string, so that neither engine's objects
// make the other's call sites polymorphic.
import assert from 'node:assert/strict'
import { timeEach } from './measure.js'

const PLUGINS = 120

/** The in-page workloads on one engine's exports. Each checks its result and gives nanoseconds per operation. */
export async function createWorkloads({ Engine, Plugin, PluginManager }) {
  class Sums extends Plugin {
    constructor(name) {
      super({ name, methods: ['next', 'nextLater'] })
    }
    next(value) {
      return value + 1
    }
    async nextLater(value) {
      return value + 1
    }
  }
  const createPlugins = (count) => Array.from({ length: count }, (_, index) => new Sums(`plugin${index}`))

  const manager = new PluginManager()
  const [caller, ...others] = createPlugins(11)
  await manager.activatePlugin(new Engine().register([manager, caller, ...others]).slice(1))

  let heard = 0
  const listener = (amount) => void (heard += amount)
  others[0].on(caller.name, 'one', listener)
  for (const other of others) other.on(caller.name, 'ten', listener)

  const awaited = (method) => (count) =>
    timeEach(count, async () => {
      let value = 0
      for (let index = 0; index < count; index++) value = await caller.call('plugin1', method, value)
      assert.equal(value, count)
    })

  const emit = (event, listeners) => (count) =>
    timeEach(count, () => {
      heard = 0
      for (let index = 0; index < count; index++) caller.emit(event, 1)
      assert.equal(heard, count * listeners)
    })

  const burst = (count) =>
    timeEach(count, async () => {
      const calls = Array.from({ length: count }, (_, index) => caller.call('plugin1', 'next', index))
      assert.equal((await Promise.all(calls)).at(-1), count)
    })

  /** Calls whose target has a `queue` listener, in an engine of their own that has been through a burst. */
  async function queueListener(burstSize) {
    const ownManager = new PluginManager()
    const [watcher, target] = createPlugins(2)
    const engine = new Engine()
    await ownManager.activatePlugin(engine.register([ownManager, watcher, target]).slice(1))
    let events = 0
    watcher.on(target.name, 'queue', () => events++)
    await Promise.all(
      Array.from({ length: burstSize }, (_, index) => watcher.call(target.name, 'next', index)),
    )
    // After a long queue the event takes a rest.
    await new Promise((resolve) => setTimeout(resolve, 250))
    events = 0
    const time = await timeEach(1000, async (count) => {
      for (let index = 0; index < count; index++) await watcher.call(target.name, 'next', index)
    })
    assert.equal(events, 2000)
    await engine.dispose()
    return time
  }

  /** Starts an IDE from nothing, and gives the time that `phase` takes for each plugin. */
  const startUp = (phase) => async () => {
    const [ownManager, plugins] = [new PluginManager(), createPlugins(PLUGINS)]
    let engine
    const registration = await timeEach(PLUGINS, () => {
      engine = new Engine()
      engine.register([ownManager, ...plugins])
    })
    const activation = await timeEach(PLUGINS, async () => {
      for (const { name } of plugins) await ownManager.activatePlugin(name)
    })
    assert.equal(ownManager.actives.length, PLUGINS + 1)
    await engine.dispose?.()
    return { registration, activation }[phase]
  }

  return {
    call: awaited('next'),
    asyncCall: awaited('nextLater'),
    emitToOne: emit('one', 1),
    emitToTen: emit('ten', 10),
    burst,
    queueListener,
    register: startUp('registration'),
    activate: startUp('activation'),
  }
}
