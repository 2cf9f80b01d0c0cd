import type { PluginRequest } from '../types/profile.js'

/** The parts that few calls have. They are kept apart, as a burst costs most in the size of its pending calls. */
export class CallExtras {
  /** Set for a call that the engine makes itself, on the caller's behalf. */
  isTrusted = false
  /** Set for a call that runs beside the one that its plugin is serving, which may be waiting for it. */
  skipsQueue = false
  /** Runs in place of the method. */
  body: (() => unknown) | undefined
  /** Hears when a parked call has its turn back, or is over and never will. */
  onResume: (() => void) | undefined
  /** Set while an overridden `addRequest` has it, and has not passed it to the base one. */
  isRouted = false
  /** Hears when it has settled. */
  onSettled: (() => void) | undefined
  /** Its `currentRequest`, once that has been read. */
  request: PluginRequest | undefined
  /** A step of a stream shares that of the call which returned the stream. */
  aborter = new Aborter()
}

/** Tells whoever serves a call that it has been given up. */
class Aborter {
  /** Hears of it without the cost of a signal. */
  onAbort: (() => void) | undefined
  #controller: AbortController | undefined
  #abortedFor: { reason: unknown } | undefined

  get isAborted(): boolean {
    return this.#abortedFor !== undefined
  }

  get signal(): AbortSignal {
    this.#controller ??= new AbortController()
    if (this.#abortedFor) this.#controller.abort(this.#abortedFor.reason)
    return this.#controller.signal
  }

  abort(reason: unknown): void {
    if (this.#abortedFor) return
    this.#abortedFor = { reason }
    this.#controller?.abort(reason)
    this.onAbort?.()
  }
}
