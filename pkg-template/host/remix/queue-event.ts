// A plugin's `queue`, and the event of that name.
import type { CallRecord } from '../records/call-record.js'
import type { PluginRecord } from '../runtime/runtime.js'
import type { PluginRequest } from '../types/profile.js'

/** Listing a queue longer than this at each change would make a burst quadratic, so the event takes rests. */
const LONG_QUEUE = 256
const REST_MS = 100
const resting = new WeakSet<PluginRecord>()

/** One entry of a plugin's `queue`. */
export class QueueItem {
  readonly request: PluginRequest
  readonly method: string
  readonly running: boolean
  readonly canceled = false
  readonly timedout = false
  readonly finished = false
  readonly #call: CallRecord

  /** @internal */
  constructor(call: CallRecord) {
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

/** A plugin's pending calls. */
export function queueOf(record: PluginRecord): QueueItem[] {
  return record.pendingCalls().map((call) => new QueueItem(call))
}

/** Emits the `queue` event, if anyone listens to it now. */
export function emitQueue(record: PluginRecord): void {
  const { events, driver } = record.runtime
  if (!events.isHeard(record, 'queue') || resting.has(record)) return
  const queue = queueOf(record)
  if (queue.length > LONG_QUEUE) {
    resting.add(record)
    driver.delay(REST_MS, () => {
      resting.delete(record)
      emitQueue(record)
    })
  }
  events.emit(record, 'queue', [queue])
}
