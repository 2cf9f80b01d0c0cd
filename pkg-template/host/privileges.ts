// What the package's own plugins may ask of their engine, and a host's may not.
import { core } from '../wasm/load.js'
import type { ErrorCode } from './errors.js'
import { seatOf } from './internals.js'
import { seated, type Plugin } from './plugin.js'
import type { Profile } from './types/profile.js'

/** Whether `asker` has `permissions` that list a call. Having no list at all is not enough. */
export function isGranted(service: Plugin, asker: string, plugin: string, method: string): boolean {
  const { runtime } = seated(service, 'call')
  const { driver, names } = runtime
  const seat = runtime.find(asker)
  if (!seat?.rulesIn(seat.profile).permissions) return false
  return driver.direct().allows(core().Right.Call, seat.id, names.id(plugin), names.id(method))
}

/** Sends a diagnostic about a plugin, if it is registered. */
export function report(plugin: Plugin, code: ErrorCode, message: string, cause?: unknown): void {
  plugin[seatOf]?.report(code, message, cause)
}

/** The profile of any plugin in the service's engine. */
export function profileOf(service: Plugin, name: string): Profile | undefined {
  return service[seatOf]?.runtime.find(name)?.profile
}

/** Hears of every plugin that ends inactive. Returns what stops it. */
export function onStopped(service: Plugin, listener: (name: string) => void): () => void {
  const { stopListeners } = seated(service, 'on').runtime
  stopListeners.add(listener)
  return () => void stopListeners.delete(listener)
}

/** Emits an event that is never replayed. */
export function emitLive(service: Plugin, event: string, ...payload: unknown[]): void {
  const seat = seated(service, 'emit')
  if (seat.state !== 'inactive') seat.runtime.events.emit(seat, event, payload, false)
}

/** The signal of the `canCall` that the manager is serving. */
export function promptSignal(service: Plugin): AbortSignal | undefined {
  const callers = service[seatOf]?.runtime.manager?.seat.callers
  const call = callers?.onStack ?? callers?.latest
  return call?.method === 'canCall' ? call.signal : undefined
}
