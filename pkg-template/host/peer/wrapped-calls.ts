import type { CallRecord } from '../records/call-record.js'
import type { PluginRecord } from '../runtime/runtime.js'

interface Waiting {
  path: string
  method: string
  onCall(call: CallRecord): void
}

/** Takes a peer's calls through the host's wrapper on its plugin's `call`, where hosts put access rules. */
export class WrappedCalls {
  readonly #record: PluginRecord
  /** The requests that the wrapper has, and has not passed on. */
  readonly #waiting = new Set<Waiting>()

  constructor(record: PluginRecord) {
    this.#record = record
  }

  /** `onCall` gets the call that the wrapper makes of it, now or later, so that the peer can still abort that. */
  async make(path: string, method: string, args: unknown[], onCall: Waiting['onCall']): Promise<unknown> {
    const waiting = { path, method, onCall }
    this.#waiting.add(waiting)
    this.#record.onCall = this.#match
    try {
      return await this.#record.plugin.call(path, method, ...args)
    } finally {
      this.#waiting.delete(waiting)
    }
  }

  readonly #match = (call: CallRecord): void => {
    for (const waiting of this.#waiting) {
      if (waiting.path !== call.path || waiting.method !== call.method) continue
      this.#waiting.delete(waiting)
      return waiting.onCall(call)
    }
  }
}
