// From a call whose turn has come to its plugin's method.
import { core } from '../../wasm/load.js'
import type { CallRecord } from '../records/call-record.js'
import { thisFor } from './own-this.js'
import type { PluginRecord } from './runtime.js'
import { callFailure, notExposed } from './wording.js'

/** Runs a call's method. `isStale` is set if the plugin's methods may have changed since the call was admitted. */
export function dispatch(call: CallRecord, target: PluginRecord, isStale: boolean): unknown {
  const { method, key } = call
  if (isStale && !target.exposes(method, key)) throw notExposed('call method', method, call.from, target)
  if (key !== method) {
    const prepare = target.preparedService(key)
    if (prepare) return dispatchAfter(prepare(), call, target)
    if (!target.methods.includes(key)) checkBareGrant(call, target)
  }
  return target.overrides
    ? target.overrides.run(call)
    : thisFor(call, target).callPluginMethod(method, call.args)
}

function dispatchAfter(
  preparation: Promise<unknown>,
  call: CallRecord,
  target: PluginRecord,
): Promise<unknown> {
  return preparation.then(() => target.callers.as(call, () => dispatch(call, target, true)))
}

/** A plugin may ignore the path, so a grant for one of its services must not reach its own methods. */
function checkBareGrant({ caller, method, isTrusted }: CallRecord, target: PluginRecord): void {
  const { runtime } = target
  if (!caller || isTrusted) return
  if (runtime.driver.kernel.allows(core().Right.Call, caller.id, target.id, runtime.names.id(method))) return
  throw callFailure(runtime.faults.NotGranted, caller.name, target.name, method, method)
}
