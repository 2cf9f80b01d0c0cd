import type { Machine } from '../embedded/machine.js'
import type { Input, Runner, Turn } from './protocol.js'
import { Queue } from './queue.js'

/** After this many milliseconds of turns, the host's event loop gets to run before the next. */
const SLICE = 50

/**
 * Runs a script on the host's thread. Turns never nest, and a script that keeps itself busy through the
 * host, each turn short, cannot starve the page.
 */
export class HostRunner implements Runner {
  #queue = new Queue<Input>()
  #busy = true
  #stopped = false
  #slice?: { timer: ReturnType<typeof setTimeout>; end: number }

  constructor(
    private readonly machine: Machine,
    private readonly report: (turn: Turn) => void,
  ) {
    queueMicrotask(() => {
      if (!this.#stopped) report(machine.start())
      this.#busy = false
      this.#drain()
    })
  }

  deliver(input: Input): void {
    this.#queue.push(input)
    this.#drain()
  }

  stop(): void {
    this.#stopped = true
    this.#queue = new Queue()
    clearTimeout(this.#slice?.timer)
  }

  #drain(): void {
    if (this.#busy) return
    this.#busy = true
    try {
      while (this.#queue.length > 0 && this.#hasTime()) {
        const input = this.#queue.shift()
        if (input) this.report(this.machine.deliver(input))
      }
    } finally {
      this.#busy = false
    }
  }

  #hasTime(): boolean {
    if (this.#slice) return this.machine.clock < this.#slice.end
    const timer = setTimeout(() => {
      this.#slice = undefined
      this.#drain()
    })
    this.#slice = { timer, end: performance.now() + SLICE }
    return true
  }
}
