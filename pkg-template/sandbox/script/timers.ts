import { LONGEST_TIMER } from '../../common/values.js'

/** A script's timers. They run on the host, so that the host starts, and can watch, every turn. */
export class Timers {
  readonly #timers = new Map<number, ReturnType<typeof setTimeout>>()

  constructor(private readonly fire: (id: number) => void) {}

  get size(): number {
    return this.#timers.size
  }

  set(id: number, delay: number): void {
    this.clear(id)
    const due = () => {
      this.#timers.delete(id)
      this.fire(id)
    }
    this.#timers.set(id, setTimeout(due, Math.min(Math.max(delay || 0, 0), LONGEST_TIMER)))
  }

  clear(id: number): void {
    clearTimeout(this.#timers.get(id))
    this.#timers.delete(id)
  }

  clearAll(): void {
    for (const id of this.#timers.keys()) this.clear(id)
  }
}
