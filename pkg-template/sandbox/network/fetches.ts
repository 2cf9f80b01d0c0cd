// Loaded only for a script that has declared a domain.
import { describe, failure } from '../../common/errors.js'
import { isObject, isTextList } from '../../common/values.js'
import { formatSize } from '../script/limits.js'
import { DirectTransport } from './direct.js'
import { checkAddress } from './domains.js'
import type { Incoming, Outgoing, Transport } from './exchange.js'
import { FramedTransport } from './framed.js'

/** As many as a browser opens to one server. Each may hold a whole answer in the host's memory. */
const MAX_RUNNING = 6
const MAX_PENDING = 1000
const MAX_URL_LENGTH = 65_536
const MAX_HEADERS = 100

/** A copy of a request with nothing else in it. The script may have sent anything. */
function readRequest(given: unknown): Outgoing {
  const { url, method, headers, body } = isObject(given) ? given : ({} as Record<string, unknown>)
  const isHeader = (pair: unknown) => Array.isArray(pair) && pair.length === 2 && isTextList(pair)
  if (typeof url !== 'string' || url.length > MAX_URL_LENGTH || !URL.canParse(url)) {
    throw failure('INVALID_ARGUMENT', `fetch needs an absolute URL of at most ${MAX_URL_LENGTH} characters.`)
  }
  if (!Array.isArray(headers) || headers.length > MAX_HEADERS || !headers.every(isHeader)) {
    throw failure('INVALID_ARGUMENT', `fetch takes at most ${MAX_HEADERS} headers, each a name and a value.`)
  }
  if (
    typeof method !== 'string' ||
    !(body === undefined || typeof body === 'string' || body instanceof Uint8Array)
  ) {
    throw failure('INVALID_ARGUMENT', 'fetch needs text for a method, and text or bytes for a body.')
  }
  return { url, method, headers, body }
}

function explain(url: URL, error: unknown): Error {
  const { code, cause } = Object(error)
  const message = `${url.origin} could not be fetched: ${describe(cause ?? error).replace(/\.$/, '')}.`
  return code === 'DENIED' || code === 'LIMIT_EXCEEDED' ? failure(code, message) : new Error(message)
}

/** One script's requests, a few at a time. */
export class Fetches {
  readonly #pending = new Map<number, AbortController>()
  /** What starts each request that waits for another to end. */
  readonly #waiting = new Set<() => void>()
  #pendingSize = 0
  #running = 0
  #transport?: Transport

  constructor(
    private readonly network: string[],
    private readonly memory: number,
  ) {}

  /** `size` is that of the request's packet. */
  async fetch(id: number, given: unknown, size: number): Promise<Incoming> {
    const request = readRequest(given)
    if (this.#pending.has(id)) throw failure('BAD_MESSAGE', 'Two requests have the same id.')
    if (this.#pending.size >= MAX_PENDING || this.#pendingSize + size > this.memory) {
      const most = `${MAX_PENDING} requests, of ${formatSize(this.memory)} in all`
      throw failure('LIMIT_EXCEEDED', `At most ${most}, may be under way: await some first.`)
    }
    const url = new URL(request.url)
    const controller = new AbortController()
    this.#pending.set(id, controller)
    this.#pendingSize += size
    try {
      checkAddress(url, this.network)
      return await this.#sendInTurn({ ...request, url: url.href }, controller.signal)
    } catch (error) {
      throw explain(url, error)
    } finally {
      this.#pending.delete(id)
      this.#pendingSize -= size
    }
  }

  abort(id: number): void {
    this.#pending.get(id)?.abort()
  }

  /** Ends every request. */
  close(): void {
    for (const controller of this.#pending.values()) controller.abort()
    this.#transport?.close?.()
  }

  async #sendInTurn(request: Outgoing, signal: AbortSignal): Promise<Incoming> {
    if (this.#running < MAX_RUNNING) this.#running++
    else await this.#waitForPlace(signal)
    try {
      signal.throwIfAborted()
      return await (this.#transport ??= this.#createTransport()).send(request, signal)
    } finally {
      // The place goes straight to the next, so that no newer request takes it first.
      const [next] = this.#waiting
      if (next) next()
      else this.#running--
    }
  }

  #waitForPlace(signal: AbortSignal): Promise<void> {
    return new Promise((resolve, reject) => {
      const start = () => {
        this.#waiting.delete(start)
        resolve()
      }
      this.#waiting.add(start)
      signal.addEventListener('abort', () => {
        if (this.#waiting.delete(start)) reject(signal.reason)
      })
    })
  }

  #createTransport(): Transport {
    const maxSize = Math.floor(this.memory / 4)
    if (globalThis.process?.versions?.node && typeof document === 'undefined') {
      return new DirectTransport(this.network, maxSize)
    }
    if (typeof document === 'undefined') throw failure('DENIED', 'the host must run in a page or in Node')
    return new FramedTransport(this.network, maxSize)
  }
}
