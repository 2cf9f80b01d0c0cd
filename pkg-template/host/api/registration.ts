// How plugins join and leave an engine.
import { describe, errorCode, failure } from '../../common/errors.js'
import { stamp } from '../../wasm/generated/stamp.js'
import { UNKNOWN_CALLER } from '../../wire/envelope.js'
import { buildOf, stockOf } from '../records/keys.js'
import { reportProfileSlips } from '../records/slips.js'
import { ManagerLink } from '../remix/manager-link.js'
import { wakeOn } from '../runtime/amend.js'
import { stop } from '../runtime/lifecycle-request.js'
import { addRecord, freeAll, removeRecord } from '../runtime/registry.js'
import { readActivationEvents } from '../runtime/rules.js'
import type { Runtime } from '../runtime/runtime.js'
import type { PluginManager } from './manager.js'
import type { Plugin } from './plugin.js'

/** How long `dispose` waits for one plugin to stop before it goes on to the next. */
const DISPOSE_PATIENCE_MS = 1000

/** Checks that a plugin can be registered, and runs `add` for it: now, or once its name's removal has ended. */
export function whenNameIsFree(runtime: Runtime, plugin: Plugin, add: (plugin: Plugin) => void): void {
  checkClass(runtime, plugin)
  const { name } = plugin
  const report = (cause: unknown) =>
    runtime.diagnostics.report({
      code: errorCode(cause),
      plugin: String(name),
      message: describe(cause),
      cause,
    })
  if (typeof name !== 'string' || name === '' || name === UNKNOWN_CALLER) {
    const nameless = failure(
      'INVALID_ARGUMENT',
      `A plugin's profile needs a name, and ${JSON.stringify(name)} cannot be one.`,
    )
    if (runtime.options.profileRules) throw nameless
    return report(nameless)
  }
  if (!runtime.handovers.isLeaving(name)) return add(plugin)
  runtime.handovers.arrive(name, () => add(plugin)).catch(report)
}

function checkClass(runtime: Runtime, plugin: Plugin): void {
  if (typeof plugin?.activate !== 'function' || !plugin.profile) {
    throw failure('INVALID_ARGUMENT', 'register takes instances of Plugin, each made with a profile.')
  }
  if ((plugin[buildOf] ?? stamp) !== stamp) {
    const advice = 'Install one version: "npm ls mortise-engine" shows them all.'
    throw failure(
      'INVALID_ARGUMENT',
      `Plugin "${plugin.name}" is built on another version of this package. ${advice}`,
    )
  }
  if (plugin.name === 'manager' && !runtime.plugins.manager && !isManager(plugin)) {
    throw failure('INVALID_ARGUMENT', 'The plugin named "manager" must be a PluginManager of this package.')
  }
}

function isManager(plugin: Plugin): plugin is PluginManager {
  return plugin.name === 'manager' && 'activatePlugin' in (plugin[stockOf] ?? {})
}

/** Registers a plugin and runs `setUp`. If anything throws, the plugin is not registered. */
export function register(runtime: Runtime, plugin: Plugin, setUp: () => void): void {
  const earlier = isManager(plugin) ? Object.values(runtime.plugins).map(({ profile }) => profile) : []
  const record = addRecord(runtime, plugin)
  try {
    wakeOn(record, readActivationEvents(record.rulesIn(plugin.profile)))
    if (isManager(plugin)) {
      runtime.manager = new ManagerLink(record)
      plugin.addProfile(earlier)
    }
    reportProfileSlips(record, plugin.profile)
    setUp()
    record.syncOptions()
  } catch (error) {
    removeRecord(record)
    throw error
  }
}

/** Stops a plugin through the manager, and then takes it out whatever came of that. */
export async function remove(runtime: Runtime, name: string): Promise<void> {
  if (runtime.find(name) || runtime.handovers.arrival(name))
    await runtime.handovers.leave(name, () => takeOut(runtime, name))
}

async function takeOut(runtime: Runtime, name: string): Promise<void> {
  const record = runtime.find(name)
  if (!record) return
  runtime.driver.post((kernel) => runtime.find(name) === record && kernel.setLeaving(record.id))
  try {
    await runtime.manager?.runForHost('deactivatePlugin', name)
  } catch (error) {
    // A subclass that toggles has tried to start an inactive plugin, which its removal bars.
    if (errorCode(error) !== 'DEACTIVATED') throw error
  } finally {
    // A subclass may have refused, or may not have awaited the change.
    if (runtime.find(name) === record) await stop(runtime, name)
    removeRecord(record)
  }
}

/** Stops the plugins, the latest first, and then frees the engine. */
export async function dispose(runtime: Runtime): Promise<void> {
  const { driver, records } = runtime
  driver.post((kernel) => records.forEach(({ id }) => kernel.setLeaving(id)))
  for (const { name } of runtime.manager?.activeRecords().toReversed() ?? []) {
    // oxlint-disable-next-line no-await-in-loop -- a plugin may need those before it while it stops
    await driver.within(DISPOSE_PATIENCE_MS, stop(runtime, name))
  }
  await freeAll(runtime)
}
