import { failure } from '../common/errors.js'
import { recordOf, type Plugin } from '../host/internal.js'
import { UNKNOWN_CALLER } from '../wire/envelope.js'

/** The plugin whose call `service` is running. A service that acts for a plugin never guesses which. */
export function callerOf(service: Plugin, method: string): string {
  const from = service[recordOf]?.callers.request?.from
  if (from && from !== UNKNOWN_CALLER) return from
  throw failure(
    'CALLER_IN_DOUBT',
    `"${service.name}.${method}" acts for its caller, so a plugin must call it through the engine.`,
  )
}
