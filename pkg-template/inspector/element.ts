import { failure } from '../common/errors.js'
import { styleSheet } from '../dom/build.js'
import { observe, type Engine } from '../host/internal.js'
import { Recorder } from './recorder.js'
import { Shell } from './shell.js'
import { STYLES } from './styles.js'
import { toTrace, type Trace } from './trace.js'

/** Milliseconds between redraws. Drawing on a clock keeps its cost apart from the number of calls. */
const REDRAW_INTERVAL = 250

// Lets the module load where there is no DOM, as in server-side rendering.
const Base = globalThis.HTMLElement ?? Object

/** `<mortise-inspector>`: a live view of an engine. It records only while it is in a document. */
export class InspectorElement extends Base {
  readonly #recorder = new Recorder()
  readonly #shell = new Shell({
    recorder: this.#recorder,
    engine: () => this.#engine,
    redraw: () => this.#redraw(),
    clear: () => this.clear(),
    trace: () => this.trace(),
  })
  #engine?: Engine
  #disposers: (() => void)[] = []

  constructor() {
    super()
    const root = this.attachShadow({ mode: 'open' })
    root.adoptedStyleSheets = [styleSheet(STYLES)]
    root.append(this.#shell.element)
    // A property that was set before the element was defined hides its accessor.
    for (const key of ['engine', 'capacity', 'recordPayloads']) {
      if (!Object.hasOwn(this, key)) continue
      const value = Reflect.get(this, key)
      Reflect.deleteProperty(this, key)
      Reflect.set(this, key, value)
    }
  }

  /** The engine on show. Setting another one clears the recording. */
  get engine(): Engine | undefined {
    return this.#engine
  }

  set engine(engine: Engine | undefined) {
    if (engine === this.#engine) return
    if (engine !== undefined && typeof engine?.[observe] !== 'function') {
      throw failure('INVALID_ARGUMENT', 'The inspector needs an Engine from the same copy of mortise-engine.')
    }
    this.#stop()
    this.#engine = engine
    this.clear()
    this.#start()
  }

  /** How many of the latest entries are kept: 5,000 by default. */
  get capacity(): number {
    return this.#recorder.capacity
  }

  set capacity(capacity: number) {
    if (!Number.isSafeInteger(capacity) || capacity < 1) {
      throw failure(
        'INVALID_ARGUMENT',
        `The inspector's capacity must be a positive integer, not ${capacity}.`,
      )
    }
    this.#recorder.capacity = capacity
  }

  /** Whether a short text copy of arguments and results is kept. Off by default. */
  get recordPayloads(): boolean {
    return this.#recorder.recordPayloads
  }

  set recordPayloads(record: boolean) {
    this.#recorder.recordPayloads = Boolean(record)
  }

  /** Forgets all that was recorded. */
  clear(): void {
    this.#recorder.clear()
    this.#redraw()
  }

  /** The recording in Chrome's trace format, ready for `JSON.stringify`. */
  trace(): Trace {
    return toTrace(this.#recorder.entries(), performance.now())
  }

  /** @internal */
  connectedCallback(): void {
    this.#start()
  }

  /** @internal */
  disconnectedCallback(): void {
    // A move is a removal and an insertion, and should not lose the calls that are under way.
    queueMicrotask(() => this.isConnected || this.#stop())
  }

  #start(): void {
    const engine = this.#engine
    if (!engine || !this.isConnected || this.#disposers.length > 0) return
    const timer = setInterval(() => this.#redraw(), REDRAW_INTERVAL)
    this.#disposers = [
      () => clearInterval(timer),
      engine[observe]((observation) => this.#recorder.observe(observation)),
      engine.onDiagnostic((diagnostic) => this.#recorder.diagnose(diagnostic)),
    ]
    this.#redraw()
  }

  #stop(): void {
    for (const dispose of this.#disposers.splice(0)) dispose()
    this.#recorder.abandonCalls()
  }

  #redraw(): void {
    if (this.getClientRects().length === 0) return
    this.#shell.draw(this.#engine?.snapshot() ?? { plugins: [], pending: [] })
  }
}
