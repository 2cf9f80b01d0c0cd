import { failure } from '../host/errors.js'
import type { Plugin } from '../host/plugin.js'

/** What the engine shows in place of a caller that it cannot be sure of. */
export const UNKNOWN_CALLER = '(unknown)'

/** The plugin whose call `service` is running. A service that acts for a plugin never guesses which. */
export function callerOf(service: Plugin, method: string): string {
  const from = service.currentRequest?.from
  if (from && from !== UNKNOWN_CALLER) return from
  throw failure(
    'CALLER_IN_DOUBT',
    `"${service.name}.${method}" acts for its caller, so a plugin must call it through the engine.`,
  )
}
