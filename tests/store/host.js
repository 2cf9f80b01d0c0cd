import assert from 'node:assert/strict'
import { Engine, Plugin, PluginManager } from 'mortise-engine'
import { usePluginApi } from 'mortise-engine/client/api'
import { EventbusPlugin, StorePlugin } from 'mortise-engine/services'

/** What a plugin with a `permissions` list needs in order to use both services. */
export const BASIC = ['store.*', 'on:store.*', 'eventbus.*', 'on:eventbus.*']

/** An engine with both services, which must end with nothing to report. */
export async function startHost(t, { store: storeOptions, eventbus: eventbusOptions } = {}) {
  const engine = new Engine()
  const manager = new PluginManager()
  const store = new StorePlugin(storeOptions)
  engine.register([manager, store, new EventbusPlugin(eventbusOptions)])
  await manager.activatePlugin(['store', 'eventbus'])
  const diagnostics = []
  engine.onDiagnostic(({ message }) => diagnostics.push(message))
  t.after(async () => {
    await engine.dispose()
    assert.deepEqual(diagnostics, [])
  })

  /** Activates a plugin. Given `grants`, it has those and `BASIC` as its permissions. */
  async function add(name, grants) {
    const plugin = new Plugin({ name, methods: [], ...(grants && { permissions: [...BASIC, ...grants] }) })
    engine.register(plugin)
    await manager.activatePlugin(name)
    const errors = []
    return { plugin, errors, ...usePluginApi(plugin, { onError: (error) => errors.push(error) }) }
  }
  return { engine, manager, store, add }
}

/** Lets every call between plugins in the page finish: they need promise jobs only. */
export const settle = () => new Promise(setImmediate)

/** The first value of a live value. */
export async function read(live) {
  await live.ready
  return live.value
}

/** The values that a live value takes from now on. */
export async function record(live) {
  await live.ready
  const values = []
  live.subscribe((value) => values.push(value))
  return values
}
