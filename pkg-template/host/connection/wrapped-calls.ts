import type { Call } from '../runtime/call.js'
import type { Seat } from '../runtime/seat.js'

interface Waiting {
  path: string
  method: string
  onCall(call: Call): void
}

/** Takes a peer's calls through the host's wrapper on its plugin's `call`, where hosts put access rules. */
export class WrappedCalls {
  readonly #seat: Seat
  /** The requests that the wrapper has, and has not passed on. */
  readonly #waiting = new Set<Waiting>()

  constructor(seat: Seat) {
    this.#seat = seat
  }

  /** `onCall` gets the call that the wrapper makes of it, now or later, so that the peer can still abort that. */
  async make(path: string, method: string, args: unknown[], onCall: Waiting['onCall']): Promise<unknown> {
    const waiting = { path, method, onCall }
    this.#waiting.add(waiting)
    this.#seat.onCall = this.#match
    try {
      return await this.#seat.plugin.call(path, method, ...args)
    } finally {
      this.#waiting.delete(waiting)
    }
  }

  readonly #match = (call: Call): void => {
    for (const waiting of this.#waiting) {
      if (waiting.path !== call.path || waiting.method !== call.method) continue
      this.#waiting.delete(waiting)
      return waiting.onCall(call)
    }
  }
}
