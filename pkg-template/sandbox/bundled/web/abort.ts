import { Event, EventTarget } from './events.js'
import { DOMException } from './exception.js'
import { host } from './host.js'

/** The reason of each signal that has been aborted. */
const reasons = new WeakMap<AbortSignal, unknown>()

function abort(
  signal: AbortSignal,
  reason: unknown = new DOMException('It was aborted.', 'AbortError'),
): void {
  if (reasons.has(signal)) return
  reasons.set(signal, reason)
  signal.dispatchEvent(new Event('abort'))
}

export class AbortSignal extends EventTarget {
  onabort: ((event: Event) => unknown) | null = null

  constructor() {
    super()
    this.addEventListener('abort', (event) => this.onabort?.(event))
  }

  static abort(reason?: unknown): AbortSignal {
    const signal = new AbortSignal()
    abort(signal, reason)
    return signal
  }

  static timeout(delay: number): AbortSignal {
    const signal = new AbortSignal()
    host.setTimeout(() => abort(signal, new DOMException('The time has run out.', 'TimeoutError')), delay)
    return signal
  }

  static any(sources: Iterable<AbortSignal>): AbortSignal {
    const signal = new AbortSignal()
    for (const source of sources) {
      if (source.aborted) abort(signal, source.reason)
      else source.addEventListener('abort', () => abort(signal, source.reason))
    }
    return signal
  }

  get [Symbol.toStringTag](): string {
    return 'AbortSignal'
  }

  get aborted(): boolean {
    return reasons.has(this)
  }

  get reason(): unknown {
    return reasons.get(this)
  }

  throwIfAborted(): void {
    if (this.aborted) throw this.reason
  }
}

export class AbortController {
  readonly signal = new AbortSignal()

  abort(reason?: unknown): void {
    abort(this.signal, reason)
  }
}
