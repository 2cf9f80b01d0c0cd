import { describe, errorCode } from '../errors.js'
import { seatOf } from '../internals.js'
import { seated, type Plugin } from '../plugin.js'
import { callFor } from '../runtime/ports.js'

/** Where each plugin's view has been given to be shown. */
const locations = new WeakMap<Plugin, string>()

/** Gives a plugin's view to the host plugin named `location`. The engine asks, so the plugin needs no grant. */
export function addView(plugin: Plugin, location: string, view: unknown): Promise<unknown> {
  locations.set(plugin, location)
  return callFor(seated(plugin, 'call'), location, 'addView', plugin.profile, view)
}

/** Takes a plugin's view back, if it has one. Never rejects, and never starts a panel that has stopped. */
export async function removeView(plugin: Plugin): Promise<void> {
  const seat = plugin[seatOf]
  const location = locations.get(plugin)
  if (!seat || !locations.delete(plugin)) return
  if ((seat.runtime.find(`${location}`)?.state ?? 'inactive') === 'inactive') return
  try {
    await callFor(seat, location!, 'removeView', plugin.profile)
  } catch (error) {
    if (errorCode(error) === 'DEACTIVATED' || errorCode(error) === 'DISPOSED') return
    seat.report(
      'HOOK_FAILED',
      `"${location}" did not remove the view of "${seat.name}": ${describe(error)}`,
      error,
    )
  }
}
