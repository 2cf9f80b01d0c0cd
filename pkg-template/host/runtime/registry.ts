// Puts plugins in the runtime's tables and the kernel's, and takes them out.
import { failure } from '../../common/errors.js'
import { recordOf } from '../records/keys.js'
import type { PluginObject } from '../records/plugin-object.js'
import { portsFor } from './ports.js'
import { readTerms } from './rules.js'
import type { PluginRecord, Runtime } from './runtime.js'
import { disposed } from './wording.js'

/** Gives a plugin its record. Throws, and changes nothing, if its profile is not well formed. */
export function addRecord(runtime: Runtime, plugin: PluginObject): PluginRecord {
  const { driver, names, plugins, records } = runtime
  const { name, profile } = plugin
  if (driver.isDisposed) throw disposed()
  if (plugins[name]) throw failure('ALREADY_REGISTERED', `Plugin ${name} is already register.`)
  const before = runtime.recordWithId(names.id(name))
  const record = before && before === plugin[recordOf] ? before : runtime.createRecord(plugin)
  const terms = readTerms(runtime, record.rulesIn(profile), record.isRemote)
  // The host has deleted it from `plugins`, as it must on the Remix engine to register a name again.
  if (before) removeRecord(before)
  driver.direct().register(record.id, terms, driver.clock.now())
  driver.schedule()
  // The methods that run on in a removed plugin must not put its successor's caller in doubt.
  if (before && before !== record)
    driver.post(() => before.callers.abandoned.forEach((call) => driver.submit(call)))

  runtime.recordsById.set(record.id, { deref: () => record })
  records.set(name, record)
  plugins[name] = plugin
  plugin[recordOf] = record
  record.ports = portsFor(record)
  Object.assign(plugin, record.ports)
  runtime.onProfileChange?.(name)
  return record
}

/** Takes a plugin out at once, in whatever state. Does nothing if it is out. */
export function removeRecord(record: PluginRecord): void {
  const { runtime, name, id } = record
  const { driver, records } = runtime
  if (records.get(name) !== record) return
  driver.direct().unregister(id, driver.clock.now())
  driver.schedule()
  driver.carryOutEffects()
  release(record)
  records.delete(name)
  runtime.recordsById.set(id, new WeakRef(record))
  if (runtime.manager?.record === record) runtime.manager = undefined
}

/** Fails all that is pending and lets go of everything. */
export async function freeAll(runtime: Runtime): Promise<void> {
  const { driver, records, recordsById, stopListeners, diagnostics, events } = runtime
  await driver.dispose()
  records.forEach(release)
  for (const table of [events, records, recordsById, stopListeners, diagnostics.listeners]) table.clear()
  runtime.observer = undefined
}

function release(record: PluginRecord): void {
  const { runtime, name } = record
  runtime.events.close(record, true)
  delete runtime.plugins[name]
  runtime.manager?.forget(name)
  runtime.onProfileChange?.(name)
}
