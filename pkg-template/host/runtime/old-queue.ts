// The protected members through which subclasses watch, or step into, the Remix engine's call queue.
import { stockOf } from '../internals.js'
import type { PluginRequest } from '../types/profile.js'
import { Call } from './call.js'
import { callBehind } from './callers.js'
import { methodKey } from './paths.js'
import { guarded } from './diagnostics.js'
import { HOST } from './names.js'
import { thisFor } from './own-this.js'
import type { Dispatch, Seat } from './seat.js'

const STEPS = ['addRequest', 'cancelRequests', 'setCurrentRequest', 'letContinue'] as const

/** Listing a queue longer than this at each change would make a burst quadratic, so the event takes rests. */
const LONG_QUEUE = 256
const REST_MS = 100
const resting = new WeakSet<Seat>()

/** One entry of a plugin's `queue`. */
export class QueueItem {
  readonly request: PluginRequest
  readonly method: string
  readonly running: boolean
  readonly canceled = false
  readonly timedout = false
  readonly finished = false
  readonly #call: Call

  /** @internal */
  constructor(call: Call) {
    this.request = call.request
    this.method = call.method
    this.running = call.stage === 'running'
    this.#call = call
  }

  /** A getter, so that a listener outside the page is not sent other plugins' arguments. */
  get args(): unknown[] {
    return this.#call.args
  }

  /** Rejects the call as cancelled. */
  cancel(): void {
    this.#call.cancel()
  }
}

/** Notes which steps a plugin has overridden, so that calls to one that has none can skip them all. */
export function findOverrides(seat: Seat): void {
  const stock = seat.plugin[stockOf] as unknown as Dispatch | undefined
  const steps: (keyof Dispatch)[] = STEPS.filter((step) => !stock || seat.dispatch[step] !== stock[step])
  if (stock && requestSetter(seat.plugin) !== requestSetter(stock)) steps.push('currentRequest')
  seat.overrides = steps.length ? Object.fromEntries(steps.map((step) => [step, true])) : undefined
}

function requestSetter(plugin: object): unknown {
  for (let layer = plugin; layer; layer = Object.getPrototypeOf(layer)) {
    const found = Object.getOwnPropertyDescriptor(layer, 'currentRequest')
    if (found) return found.set
  }
  return undefined
}

/** Gives the request to a subclass that has an accessor of its own for it, as the Remix engine's assignment does. */
export function showRequest({ overrides, callers, dispatch, hookFailed }: Seat): void {
  if (!overrides?.currentRequest) return
  const { assigned, request } = callers
  guarded(() => Reflect.set(dispatch, 'currentRequest', request), hookFailed)
  // The accessor may have passed it on to the base one.
  callers.assigned = assigned
}

/** A plugin's pending calls. */
export function queueOf(seat: Seat): QueueItem[] {
  return seat.pendingCalls().map((call) => new QueueItem(call))
}

/** Emits the `queue` event, if anyone listens to it now. */
export function emitQueue(seat: Seat): void {
  const { events, driver } = seat.runtime
  if (!events.isHeard(seat, 'queue') || resting.has(seat)) return
  const queue = queueOf(seat)
  if (queue.length > LONG_QUEUE) {
    resting.add(seat)
    driver.delay(REST_MS, () => {
      resting.delete(seat)
      emitQueue(seat)
    })
  }
  events.emit(seat, 'queue', [queue])
}

/** Runs a call's method by way of the overridden steps. */
export function dispatchThroughQueue(call: Call): unknown {
  const target = call.target!
  showRequest(target)
  if (!target.overrides?.addRequest) return runMethod(call, call.request, call.method, call.args)
  call.extras.isRouted = true
  return thisFor(call, target).addRequest(call.request, call.method, call.args)
}

function runMethod(call: Call, request: PluginRequest, method: string, args: unknown[]): unknown {
  const dispatch = thisFor(call, call.target!)
  dispatch.setCurrentRequest(request)
  return dispatch.callPluginMethod(method, args)
}

/** Tells an overridden `letContinue` that a call is over. */
export function letContinue({ dispatch, hookFailed }: Seat): void {
  guarded(() => dispatch.letContinue(), hookFailed)
}

/** The base `addRequest`: goes on with a call that an override has passed down, or else makes a new one. */
export async function addRequest(seat: Seat, request: PluginRequest, method: string, args: unknown[]) {
  const { runtime, callers } = seat
  const passed = callBehind(request) ?? callers.latest
  if (passed?.extras.isRouted) {
    passed.extras.isRouted = false
    return callers.as(passed, () => runMethod(passed, request, method, args))
  }
  const from = request?.from
  const caller = runtime.find(from) ?? (from && from !== 'manager' ? runtime.outsider(`${from}`) : undefined)
  const call = new Call(runtime, caller, seat.name, method, args)
  return call.sendTrusted(() => runMethod(call, request, method, args))
}

/** The base `cancelRequests`. */
export function cancelRequests(seat: Seat, { from, path }: PluginRequest, method?: string): void {
  const { driver, names } = seat.runtime
  driver.post((kernel, now) => {
    kernel.cancel(names.id(from), seat.id, method ? names.id(methodKey(method, path)) : HOST, now)
  })
}
