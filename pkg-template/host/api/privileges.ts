// What the package's own plugins may ask of their engine, and a host's may not.
import type { ErrorCode } from '../../common/errors.js'
import { core } from '../../wasm/load.js'
import { recordOf } from '../records/keys.js'
import type { Profile } from '../types/profile.js'
import { registered, type Plugin } from './plugin.js'

/** Whether `asker` has `permissions` that list a call. Having no list at all is not enough. */
export function isGranted(service: Plugin, asker: string, plugin: string, method: string): boolean {
  const { runtime } = registered(service, 'call')
  const { driver, names } = runtime
  const record = runtime.find(asker)
  if (!record?.rulesIn(record.profile).permissions) return false
  return driver.direct().allows(core().Right.Call, record.id, names.id(plugin), names.id(method))
}

/** Sends a diagnostic about a plugin, if it is registered. */
export function report(plugin: Plugin, code: ErrorCode, message: string, cause?: unknown): void {
  plugin[recordOf]?.report(code, message, cause)
}

/** The profile of any plugin in the service's engine. */
export function profileOf(service: Plugin, name: string): Profile | undefined {
  return service[recordOf]?.runtime.find(name)?.profile
}

/** Hears of every plugin that ends inactive. Returns what stops it. */
export function onStopped(service: Plugin, listener: (name: string) => void): () => void {
  const { stopListeners } = registered(service, 'on').runtime
  stopListeners.add(listener)
  return () => void stopListeners.delete(listener)
}

/** Emits an event that is never replayed. */
export function emitLive(service: Plugin, event: string, ...payload: unknown[]): void {
  const record = registered(service, 'emit')
  if (record.state !== 'inactive') record.runtime.events.emit(record, event, payload, false)
}

/** The signal of the `canCall` that the manager is serving. */
export function promptSignal(service: Plugin): AbortSignal | undefined {
  const callers = service[recordOf]?.runtime.manager?.record.callers
  const call = callers?.onStack ?? callers?.latest
  return call?.method === 'canCall' ? call.signal : undefined
}
