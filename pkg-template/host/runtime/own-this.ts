// A `this` for one call, which carries its request past any `await`.
//
// It is an option, as it cannot be told from outside whether a class permits it: `#private` members throw on a
// proxy, and a map that is keyed by the plugin does not know it.
import type { CallRecord } from '../records/call-record.js'
import { callOf } from '../records/keys.js'
import type { Dispatch } from '../records/plugin-object.js'
import type { PluginRecord } from './runtime.js'

/** The object on which a call's method runs. */
export function thisFor(call: CallRecord, target: PluginRecord): Dispatch {
  if (!target.hasThisPerCall) return target.dispatch
  return new Proxy(target.dispatch, {
    get(plugin, key, receiver) {
      // A listener may keep this object, and must not act for the caller once its method has ended.
      if (key === callOf) return call.hasEnded ? undefined : call
      if (key === 'currentRequest' && !call.hasEnded) return call.caller && call.request
      return Reflect.get(plugin, key, receiver)
    },
  })
}
