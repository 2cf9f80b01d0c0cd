// How plugins join and leave an engine.
import { errorCode, failure } from './errors.js'
import { PluginManager } from './manager.js'
import type { Plugin } from './plugin.js'
import { wakeOn } from './runtime/amend.js'
import { ManagerLink } from './runtime/manager-link.js'
import type { Runtime } from './runtime/runtime.js'
import { readActivationEvents } from './runtime/terms.js'

/** How long `dispose` waits for one plugin to stop before it goes on to the next. */
const DISPOSE_PATIENCE_MS = 1000

/** Registers a plugin and runs `setUp`. If anything throws, the plugin is not registered. */
export function register(runtime: Runtime, plugin: Plugin, setUp: () => void): void {
  if (typeof plugin?.activate !== 'function' || !plugin.profile) {
    throw failure('INVALID_ARGUMENT', 'register takes instances of Plugin, each made with a profile.')
  }
  const isManager = plugin.name === 'manager'
  if (isManager && !runtime.plugins.manager && !(plugin instanceof PluginManager)) {
    throw failure('INVALID_ARGUMENT', 'The plugin named "manager" must be a PluginManager of this package.')
  }
  const earlier = isManager ? Object.values(runtime.plugins).map(({ profile }) => profile) : []
  const seat = runtime.seat(plugin)
  try {
    wakeOn(seat, readActivationEvents(plugin.profile))
    if (plugin instanceof PluginManager && isManager) {
      runtime.manager = new ManagerLink(seat, PluginManager.prototype)
      plugin.addProfile(earlier)
    }
    setUp()
    seat.syncOptions()
  } catch (error) {
    runtime.unseat(seat)
    throw error
  }
}

/** Stops a plugin through the manager, and then takes it out whatever came of that. */
export async function remove(runtime: Runtime, name: string): Promise<void> {
  const seat = runtime.find(name)
  if (!seat) return
  runtime.driver.post((kernel) => runtime.find(name) === seat && kernel.setLeaving(seat.id))
  try {
    await runtime.manager?.runForHost('deactivatePlugin', name)
  } catch (error) {
    // A subclass that toggles has tried to start an inactive plugin, which its removal bars.
    if (errorCode(error) !== 'DEACTIVATED') throw error
  } finally {
    // A subclass may have refused, or may not have awaited the change.
    if (runtime.find(name) === seat) await runtime.stop(name)
    runtime.unseat(seat)
  }
}

/** Stops the plugins, the latest first, and then frees the engine. */
export async function dispose(runtime: Runtime): Promise<void> {
  const { driver, seats } = runtime
  driver.post((kernel) => seats.forEach(({ id }) => kernel.setLeaving(id)))
  for (const { name } of runtime.manager?.activeSeats().toReversed() ?? []) {
    // oxlint-disable-next-line no-await-in-loop -- a plugin may need those before it while it stops
    await driver.within(DISPOSE_PATIENCE_MS, runtime.stop(name))
  }
  await runtime.free()
}
