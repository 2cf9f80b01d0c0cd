// The protected members through which subclasses step into the Remix engine's call queue.
import { guarded } from '../driver/diagnostics.js'
import { HOST } from '../driver/names.js'
import type { CallRecord } from '../records/call-record.js'
import { callBehind } from '../records/callers.js'
import { stockOf } from '../records/keys.js'
import { methodKey } from '../../common/paths.js'
import type { Dispatch, PluginObject } from '../records/plugin-object.js'
import type { Overrides } from '../records/plugin-record.js'
import { Call } from '../runtime/call.js'
import { thisFor } from '../runtime/own-this.js'
import type { PluginRecord } from '../runtime/runtime.js'
import type { PluginRequest } from '../types/profile.js'

const STEPS = ['addRequest', 'cancelRequests', 'setCurrentRequest', 'letContinue'] as const

/** Reads again what a subclass may have changed since its registration. */
export function prepare(record: PluginRecord): void {
  record.syncOptions()
  // A subclass's fields would hide the base class's accessors.
  for (const field of ['currentRequest', 'app', 'queue']) {
    if (field in Object.getPrototypeOf(record.plugin)) Reflect.deleteProperty(record.plugin, field)
  }
  record.overrides = findOverrides(record)
}

function findOverrides(record: PluginRecord): Overrides | undefined {
  const { plugin, dispatch, callers, hookFailed } = record
  const stock = plugin[stockOf] as Dispatch | undefined
  const steps = STEPS.filter((step) => !stock || dispatch[step] !== stock[step])
  const hasOwnAccessor = stock && requestSetter(plugin) !== requestSetter(stock)
  if (!steps.length && !hasOwnAccessor) return undefined

  /** An accessor of the subclass's own is given the request, as by the Remix engine's assignment. */
  function showRequest(): void {
    if (!hasOwnAccessor) return
    const { assigned, request } = callers
    guarded(() => Reflect.set(dispatch, 'currentRequest', request), hookFailed)
    // The accessor may have passed it on to the base one.
    callers.assigned = assigned
  }

  return {
    cancelsRequests: steps.includes('cancelRequests'),
    showRequest,
    run(call) {
      const { request, method, args } = call
      showRequest()
      if (!steps.includes('addRequest')) return runMethod(record, call, request, method, args)
      call.extras.isRouted = true
      return thisFor(call, record).addRequest(request, method, args)
    },
    afterCall() {
      showRequest()
      guarded(() => dispatch.letContinue(), hookFailed)
    },
  }
}

function requestSetter(plugin: object): unknown {
  for (let layer = plugin; layer; layer = Object.getPrototypeOf(layer)) {
    const found = Object.getOwnPropertyDescriptor(layer, 'currentRequest')
    if (found) return found.set
  }
  return undefined
}

function runMethod(
  record: PluginRecord,
  call: CallRecord,
  request: PluginRequest,
  method: string,
  args: unknown[],
): unknown {
  const dispatch = thisFor(call, record)
  dispatch.setCurrentRequest(request)
  return dispatch.callPluginMethod(method, args)
}

/** The base `addRequest`: goes on with a call that an override has passed down, or else makes a new one. */
export async function addRequest(
  record: PluginRecord,
  request: PluginRequest,
  method: string,
  args: unknown[],
) {
  const { runtime, callers } = record
  const passed = callBehind(request) ?? callers.latest
  if (passed?.extras.isRouted) {
    passed.extras.isRouted = false
    return callers.as(passed, () => runMethod(record, passed, request, method, args))
  }
  const call = new Call(runtime, partyNamed(record, request?.from), record.name, method, args)
  return call.sendTrusted(() => runMethod(record, call, request, method, args))
}

/** A plugin may queue a request in the name of a party that is no plugin. */
function partyNamed({ runtime }: PluginRecord, name: string | undefined): PluginRecord | undefined {
  if (!name) return undefined
  const outsider = { name: `${name}`, profile: { name } } as PluginObject
  return runtime.find(name) ?? (name === 'manager' ? undefined : runtime.createRecord(outsider))
}

/** The base `cancelRequests`. */
export function cancelRequests(record: PluginRecord, { from, path }: PluginRequest, method?: string): void {
  const { driver, names } = record.runtime
  driver.post((kernel, now) => {
    kernel.cancel(names.id(from), record.id, method ? names.id(methodKey(method, path)) : HOST, now)
  })
}
