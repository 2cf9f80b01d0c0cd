import { describe, errorCode } from '../../../common/errors.js'
import { recordOf } from '../../records/keys.js'
import { Call } from '../../runtime/call.js'
import type { PluginRecord } from '../../runtime/runtime.js'
import { registered, type Plugin } from '../plugin.js'

/** Where each plugin's view has been given to be shown. */
const locations = new WeakMap<Plugin, string>()

/** A panel's running method may be waiting for this very plugin to start or stop, so only other views go first. */
function askPanel(record: PluginRecord, location: string, method: string, ...args: unknown[]) {
  const { runtime } = record
  const call = new Call(runtime, record, `${location}`, method, args)
  const panel = runtime.find(call.path)
  if (runtime.options.profileRules && panel?.callers.latest && !panel.overrides) {
    call.extras.skipsQueue = panel
      .pendingCalls()
      .every(({ extras }) => !extras.isTrusted || extras.skipsQueue)
  }
  return call.sendTrusted()
}

/** Gives a plugin's view to the host plugin named `location`. The engine asks, so the plugin needs no grant. */
export function addView(plugin: Plugin, location: string, view: unknown): Promise<unknown> {
  locations.set(plugin, location)
  return askPanel(registered(plugin, 'call'), location, 'addView', plugin.profile, view)
}

/** Takes a plugin's view back, if it has one. Never rejects, and never starts a panel that has stopped. */
export async function removeView(plugin: Plugin): Promise<void> {
  const record = plugin[recordOf]
  const location = locations.get(plugin)
  if (!record || !locations.delete(plugin)) return
  if ((record.runtime.find(`${location}`)?.state ?? 'inactive') === 'inactive') return
  try {
    await askPanel(record, `${location}`, 'removeView', plugin.profile)
  } catch (error) {
    if (errorCode(error) === 'DEACTIVATED' || errorCode(error) === 'DISPOSED') return
    record.report(
      'HOOK_FAILED',
      `"${location}" did not remove the view of "${record.name}": ${describe(error)}`,
      error,
    )
  }
}
