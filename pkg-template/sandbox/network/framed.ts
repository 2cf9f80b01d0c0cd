import { failure } from '../../common/errors.js'
import { fetcher } from '../embedded/frame.js'
import { Frame } from '../views/frame.js'
import type { Incoming, Outgoing, Transport } from './exchange.js'
import type { FromFetcher, ToFetcher } from './frame-messages.js'

/** How long a frame that has loaded may take to say that its script runs. */
const START_MS = 5000
const BLOCKED = "the page's content security policy must allow 'unsafe-inline' scripts, as for a view"
/** A browser gives no reason, so that a page learns nothing of another origin. */
const LIKELY_CAUSES =
  'The server may be down, may not allow the origin null by CORS, or may redirect outside "network"'

/**
 * Requests from a page. They leave from a hidden frame like a view's, so no server takes them for the host's,
 * and the frame's policy checks each redirect, which the browser hides from code.
 */
export class FramedTransport implements Transport {
  readonly #frame: Frame
  readonly #pending = new Map<number, { resolve(incoming: Incoming): void; reject(cause: unknown): void }>()
  /** What waits for the frame's script. Absent once that runs. */
  #queue?: ToFetcher[] = []
  #isBlocked = false
  #timer?: ReturnType<typeof setTimeout>
  #lastId = 0

  constructor(
    network: string[],
    private readonly maxSize: number,
  ) {
    const events = {
      message: (data: unknown) => this.#hear(data as FromFetcher),
      signal() {},
      load: () => {
        if (this.#queue) this.#timer = setTimeout(() => this.#giveUp(), START_MS)
      },
    }
    this.#frame = new Frame(`<script>${fetcher}</script>`, 'Network', { network, allow: [] }, events)
    this.#frame.element.style.display = 'none'
    // Not in the body, whose children a framework may replace.
    document.documentElement.append(this.#frame.element)
  }

  send(request: Outgoing, signal: AbortSignal): Promise<Incoming> {
    if (this.#isBlocked) return Promise.reject(failure('DENIED', BLOCKED))
    const id = ++this.#lastId
    signal.addEventListener('abort', () => this.#post({ type: 'abort', id }))
    this.#post({ type: 'fetch', id, request, maxSize: this.maxSize })
    return new Promise((resolve, reject) => this.#pending.set(id, { resolve, reject }))
  }

  close(): void {
    clearTimeout(this.#timer)
    this.#frame.remove()
    this.#rejectAll(failure('DEACTIVATED', 'the script has stopped'))
  }

  #post(message: ToFetcher): void {
    if (this.#queue) this.#queue.push(message)
    else this.#frame.post(message)
  }

  #hear(message: FromFetcher): void {
    if (message.type === 'ready') {
      clearTimeout(this.#timer)
      for (const waiting of this.#queue ?? []) this.#frame.post(waiting)
      this.#queue = undefined
      this.#isBlocked = false
      return
    }
    const pending = this.#pending.get(message.id)
    this.#pending.delete(message.id)
    if (message.type === 'answer') pending?.resolve(message.incoming)
    else if (message.isTooLarge) pending?.reject(failure('LIMIT_EXCEEDED', message.message))
    else pending?.reject(new Error(`${message.message.replace(/\.$/, '')}. ${LIKELY_CAUSES}`))
  }

  #giveUp(): void {
    this.#isBlocked = true
    this.#queue = []
    this.#rejectAll(failure('DENIED', BLOCKED))
  }

  #rejectAll(cause: Error): void {
    for (const { reject } of this.#pending.values()) reject(cause)
    this.#pending.clear()
  }
}
