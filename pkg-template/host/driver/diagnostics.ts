import { printable } from '../../common/printable.js'
import type { Diagnostic } from '../types/reports.js'

/** How many messages are remembered, so that the console gets each once. */
const REMEMBERED = 100

/** Tells the host what went wrong. */
export class Diagnostics {
  readonly listeners = new Set<{ listener: (diagnostic: Diagnostic) => void }>()
  readonly #printed = new Set<string>()

  /** For a fault that nobody else hears of. With no listener it goes to the console. */
  report(diagnostic: Diagnostic): void {
    this.mention(diagnostic)
    const { code, message, cause } = diagnostic
    if (this.listeners.size || this.#printed.has(message)) return
    if (this.#printed.size >= REMEMBERED) this.#printed.clear()
    this.#printed.add(message)
    if (cause === undefined) console.warn('[mortise] %s: %s', code, printable(message))
    else console.error('[mortise] %s: %s', code, printable(message), cause)
  }

  /** For a fault that also rejects someone's promise. */
  mention(diagnostic: Diagnostic): void {
    for (const { listener } of Array.from(this.listeners)) guarded(() => listener(diagnostic), printFailure)
  }
}

function printFailure(error: unknown): void {
  console.error('[mortise] A diagnostic listener failed:', error)
}

/** Runs someone else's function, and passes what it throws or rejects with to `onError`. */
export function guarded(run: () => unknown, onError: (error: unknown) => void): void {
  try {
    const result = run()
    if (isThenable(result)) result.then(undefined, onError)
  } catch (error) {
    onError(error)
  }
}

/** Whether `await` would wait for a value. */
export function isThenable(value: unknown): value is PromiseLike<unknown> {
  const canHaveThen = typeof value === 'object' ? value !== null : typeof value === 'function'
  return canHaveThen && typeof (value as PromiseLike<unknown>).then === 'function'
}

/** Resolves when `work` has settled, well or not. */
export function whenSettled(work: Promise<unknown>): Promise<void> {
  const ignore = () => {}
  return work.then(ignore, ignore)
}
