// The protected members through which subclasses watch, or step into, the Remix engine's call queue.
import type { PluginRequest } from '../types/profile.js'
import { Call, callOfRequest } from './call.js'
import { methodKey } from './paths.js'
import { guarded } from './diagnostics.js'
import { HOST } from './names.js'
import type { Dispatch, Seat } from './seat.js'

const STEPS = ['addRequest', 'cancelRequests', 'setCurrentRequest', 'letContinue'] as const

/** Calls that have been given to an overridden `addRequest`, and have not reached the base one. */
const routed = new WeakSet<Call>()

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
export function findOverrides(seat: Seat, base: Dispatch): void {
  const steps = STEPS.filter((step) => seat.dispatch[step] !== base[step])
  seat.overrides = steps.length ? Object.fromEntries(steps.map((step) => [step, true])) : undefined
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
  const { dispatch, overrides } = call.target!
  if (!overrides?.addRequest) return runMethod(call, call.request, call.method, call.args)
  routed.add(call)
  return dispatch.addRequest(call.request, call.method, call.args)
}

function runMethod(call: Call, request: PluginRequest, method: string, args: unknown[]): unknown {
  const { dispatch } = call.target!
  dispatch.setCurrentRequest(request)
  return dispatch.callPluginMethod(method, args)
}

/** Tells an overridden `letContinue` that a call is over. */
export function letContinue({ dispatch, hookFailed }: Seat): void {
  guarded(() => dispatch.letContinue(), hookFailed)
}

/** The base `addRequest`: goes on with a call that an override has passed down, or else makes a new one. */
export async function addRequest(seat: Seat, request: PluginRequest, method: string, args: unknown[]) {
  const passed = callOfRequest.get(request) ?? seat.callers.latest
  if (passed && routed.delete(passed))
    return seat.callers.as(passed, () => runMethod(passed, request, method, args))
  const call = new Call(seat.runtime, seat.runtime.find(request.from), seat.name, method, args)
  return call.sendTrusted(() => runMethod(call, request, method, args))
}

/** The base `cancelRequests`. */
export function cancelRequests(seat: Seat, { from, path }: PluginRequest, method?: string): void {
  const { driver, names } = seat.runtime
  driver.post((kernel, now) => {
    kernel.cancel(names.id(from), seat.id, method ? names.id(methodKey(method, path)) : HOST, now)
  })
}
