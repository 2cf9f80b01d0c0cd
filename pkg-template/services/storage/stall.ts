/** How long another tab may keep a database from this one, in milliseconds. */
export const PATIENCE = 10_000

const TICK = 250

/** Notices a wait that does not end. It counts ticks and not the clock, so a page that slept blames nobody. */
export class StallTimer {
  #interval?: ReturnType<typeof setInterval>

  constructor(private readonly onStall: () => void) {}

  /** Starts the wait afresh. */
  start(patience: number): void {
    this.stop()
    let waited = 0
    this.#interval = setInterval(() => {
      waited += TICK
      if (waited < patience) return
      this.stop()
      this.onStall()
    }, TICK)
  }

  stop(): void {
    clearInterval(this.#interval)
  }
}
