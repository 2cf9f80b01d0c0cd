// From a call whose turn has come to its plugin's method.
import { core } from '../../wasm/load.js'
import type { Call } from './call.js'
import { dispatchThroughQueue } from './old-queue.js'
import { thisFor } from './own-this.js'
import type { Seat } from './seat.js'
import { callFailure, notExposed } from './wording.js'

/** Runs a call's method. `isStale` is set if the plugin's methods may have changed since the call was admitted. */
export function dispatch(call: Call, target: Seat, isStale: boolean): unknown {
  const { method, key } = call
  if (isStale && !target.exposes(method, key)) throw notExposed('call method', method, call.from, target)
  if (key !== method) {
    const prepare = target.preparedService(key)
    if (prepare) return dispatchAfter(prepare(), call, target)
    if (!target.methods.includes(key)) checkBareGrant(call, target)
  }
  return target.overrides
    ? dispatchThroughQueue(call)
    : thisFor(call, target).callPluginMethod(method, call.args)
}

function dispatchAfter(preparation: Promise<unknown>, call: Call, target: Seat): Promise<unknown> {
  return preparation.then(() => target.callers.as(call, () => dispatch(call, target, true)))
}

/** A plugin may ignore the path, so a grant for one of its services must not reach its own methods. */
function checkBareGrant({ runtime, caller, method, isTrusted }: Call, target: Seat): void {
  if (!caller || isTrusted) return
  if (runtime.driver.kernel.allows(core().Right.Call, caller.id, target.id, runtime.names.id(method))) return
  throw callFailure(runtime.faults.NotGranted, caller.name, target.name, method, method)
}
