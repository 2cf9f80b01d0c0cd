import { LONGEST_TIMER } from '../../common/values.js'

/** A timer this short is left to run out, as clearing it after every call would cost more than the call. */
const PROBE_MS = 25

/** A test's fake timers cost nothing to clear, and some of them fire only one in a jump. */
const realSetTimeout = setTimeout

/** The time, and the one timer that serves all of an engine's deadlines. */
export class Clock {
  readonly #onTime: () => void
  #timer: ReturnType<typeof setTimeout> | undefined
  /** The `setTimeout` that made the timer. Tests swap it, and the timer of a past one may never fire. */
  #scheduler: unknown
  #dueAt = Infinity
  #isLong = false
  /** How far timers have run ahead of `performance.now`, as they do when only they are faked. */
  #skew = 0

  constructor(onTime: () => void) {
    this.#onTime = onTime
  }

  now(): number {
    return performance.now() + this.#skew
  }

  /**
   * Sees that `onTime` runs by `deadline`. With none, no long timer is left to keep a process alive.
   * Work that has outlived a timer is `lasting`, and worth a timer of its full length.
   */
  wakeBy(deadline: number, lasting: boolean): void {
    if (deadline === Infinity) {
      if (this.#isLong) this.stop()
      return
    }
    if (deadline >= this.#dueAt && this.#scheduler === setTimeout) return
    this.stop()
    const now = this.now()
    const wait = Math.min(
      Math.max(Math.ceil(deadline - now), 0),
      lasting || setTimeout !== realSetTimeout ? LONGEST_TIMER : PROBE_MS,
    )
    const dueAt = (this.#dueAt = Math.min(now + wait, Math.max(deadline, now)))
    this.#isLong = wait > PROBE_MS
    this.#scheduler = setTimeout
    this.#timer = setTimeout(() => {
      this.#skew += Math.max(0, dueAt - this.now())
      this.#dueAt = Infinity
      this.#isLong = false
      this.#onTime()
    }, wait)
  }

  stop(): void {
    if (this.#scheduler === setTimeout) clearTimeout(this.#timer)
    this.#dueAt = Infinity
    this.#isLong = false
  }
}
