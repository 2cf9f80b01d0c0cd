import { trustedScriptUrl } from '../../dom/trusted.js'
import type { Input, Program, Runner, Turn } from './protocol.js'

/** How long past its time limit a worker may be silent before it is terminated. */
const GRACE = 1000
const TICK = 100

interface Thread {
  postMessage(message: unknown, transfer: ArrayBuffer[]): void
  terminate(): unknown
}

let url: string | undefined

function spawn(source: string, name: string, hear: (turn: Turn | null) => void): Thread {
  const fail = (message: string) =>
    hear({ sent: [], fault: { error: { name: 'Error', message, stack: '' } } })
  // Not an import, which bundlers for the browser would try to resolve.
  const node = typeof Worker === 'undefined' && globalThis.process?.getBuiltinModule('node:worker_threads')
  if (node) {
    return new node.Worker(source, { eval: true, name, execArgv: [] })
      .on('message', hear)
      .on('error', (error) => fail(`Its worker failed: ${error.message}`))
  }
  url ??= URL.createObjectURL(new Blob([source], { type: 'text/javascript' }))
  const worker = new Worker(trustedScriptUrl(url), { name })
  worker.addEventListener('message', ({ data }) => hear(data))
  worker.addEventListener('error', ({ message }) =>
    fail(`Its worker failed: ${message || 'the page’s content security policy must allow worker-src blob:'}`),
  )
  return worker
}

/** Runs a script in a worker of its own, which is terminated if the machine cannot stop by itself. */
export class WorkerRunner implements Runner {
  /** The turns that are to come, the start among them. */
  #backlog = 1
  readonly #thread: Thread
  #watchdog?: ReturnType<typeof setInterval>
  #silence = 0
  #made = false
  #stopped = false

  constructor(
    source: string,
    name: string,
    private readonly program: Program,
    private readonly report: (turn: Turn) => void,
  ) {
    this.#thread = spawn(source, name, (turn) => this.#hear(turn))
    this.#thread.postMessage(program, [])
  }

  deliver(input: Input): void {
    this.#backlog++
    this.#thread.postMessage(input, 'bytes' in input && input.bytes ? [input.bytes] : [])
    if (this.#made) this.#watch()
  }

  stop(): void {
    this.#stopped = true
    clearInterval(this.#watchdog)
    this.#thread.terminate()
  }

  /** `null` says that the machine is made: from here on the time is the script's. */
  #hear(turn: Turn | null): void {
    if (this.#stopped) return
    this.#silence = 0
    if (turn) {
      this.#backlog--
      this.report(turn)
    } else {
      this.#made = true
      this.#watch()
    }
  }

  /** Counts ticks and not the clock, so that a page that was itself busy or asleep blames no script. */
  #watch(): void {
    this.#watchdog ??= setInterval(() => {
      if (this.#backlog === 0) {
        clearInterval(this.#watchdog)
        this.#watchdog = undefined
      } else if ((this.#silence += TICK) > this.program.limits.time + GRACE) {
        this.report({ sent: [], fault: { limit: 'time' } })
      }
    }, TICK)
  }
}
