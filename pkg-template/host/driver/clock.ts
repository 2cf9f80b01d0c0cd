import { LONGEST_TIMER } from '../../common/values.js'

/** A timer this short is left to run out, as clearing it after every call would cost more than the call. */
const PROBE_MS = 25

/** A timer that is later than this shows that the host could not run. In a hidden page, all may be a second late. */
const SLACK_MS = { shown: 15, hidden: 1100 }

const firstSetTimeout = setTimeout

/** A test's fake timers cost nothing to clear, and some of them fire only one in a jump. Pages also wrap real ones. */
function areTimersFake(): boolean {
  return (
    setTimeout !== firstSetTimeout && (!globalThis.document || 'clock' in setTimeout || 'mock' in setTimeout)
  )
}

/**
 * How long to sleep on the way to a deadline. A pause shows only as a timer that is late, so no one timer covers
 * more than a part of the time that is left.
 */
function nextWait(remaining: number, lasting: boolean): number {
  if (areTimersFake()) return Math.min(remaining, LONGEST_TIMER)
  const part = globalThis.document?.hidden
    ? Math.min(remaining / 2, LONGEST_TIMER)
    : Math.min(remaining / 8, 1000)
  return Math.min(remaining, Math.max(lasting ? Math.ceil(part) : 0, PROBE_MS))
}

/** The time, and the one timer that serves all of an engine's deadlines. */
export class Clock {
  readonly #onTime: (pausedSince?: number) => void
  #timer: ReturnType<typeof setTimeout> | undefined
  /** The `setTimeout` that made the timer. Tests swap it, and the timer of a past one may never fire. */
  #scheduler: unknown
  #dueAt = Infinity
  #isLong = false
  /** How far timers have run ahead of `performance.now`, as they do when only they are faked. */
  #skew = 0

  /** `pausedSince` is given if the host has stood still since about that time. */
  constructor(onTime: (pausedSince?: number) => void) {
    this.#onTime = onTime
  }

  now(): number {
    return performance.now() + this.#skew
  }

  /**
   * Sees that `onTime` runs by `deadline`. With none, no long timer is left to keep a process alive.
   * Work that has outlived a timer is `lasting`, and worth a longer one.
   */
  wakeBy(deadline: number, lasting: boolean): void {
    if (deadline === Infinity) {
      if (this.#isLong) this.stop()
      return
    }
    if (deadline >= this.#dueAt && this.#scheduler === setTimeout) return
    this.stop()
    const now = this.now()
    const wait = nextWait(Math.max(Math.ceil(deadline - now), 0), lasting)
    const dueAt = (this.#dueAt = Math.min(now + wait, Math.max(deadline, now)))
    this.#isLong = wait > PROBE_MS
    this.#scheduler = setTimeout
    this.#timer = setTimeout(() => {
      this.#skew += Math.max(0, dueAt - this.now())
      this.#dueAt = Infinity
      this.#isLong = false
      const slack = globalThis.document?.hidden ? SLACK_MS.hidden : SLACK_MS.shown
      const isLate = this.now() - (now + wait) > slack && !areTimersFake()
      // Half of the wait counts, so that a host which is always busy still reaches its deadlines.
      this.#onTime(isLate ? now + wait / 2 : undefined)
    }, wait)
  }

  stop(): void {
    if (this.#scheduler === setTimeout) clearTimeout(this.#timer)
    this.#dueAt = Infinity
    this.#isLong = false
  }
}
