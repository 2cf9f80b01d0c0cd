import type { Incoming, Outgoing } from '../../network/exchange.js'
import type { AbortSignal } from './abort.js'
import { Headers } from './headers.js'
import { host } from './host.js'
import { bytesOf, TextDecoder } from './text.js'
import { URLSearchParams } from './url.js'

interface FetchOptions {
  method?: string
  headers?: object
  body?: unknown
  signal?: AbortSignal | null
}

/** An answer that has arrived whole. */
class Response {
  readonly url: string
  readonly status: number
  readonly statusText: string
  readonly ok: boolean
  readonly redirected: boolean
  readonly headers: Headers
  bodyUsed = false
  readonly #incoming: Incoming

  constructor(incoming: Incoming) {
    this.#incoming = incoming
    this.url = incoming.url
    this.status = incoming.status
    this.statusText = incoming.statusText
    this.ok = this.status >= 200 && this.status < 300
    this.redirected = incoming.redirected
    this.headers = new Headers(incoming.headers)
  }

  clone(): Response {
    return new Response({ ...this.#incoming, body: this.#incoming.body.slice() })
  }

  async bytes(): Promise<Uint8Array> {
    if (this.bodyUsed) throw new TypeError('The body of this response has already been read.')
    this.bodyUsed = true
    return this.#incoming.body
  }

  async arrayBuffer(): Promise<ArrayBufferLike> {
    return (await this.bytes()).buffer
  }

  async text(): Promise<string> {
    return new TextDecoder().decode(await this.bytes())
  }

  async json(): Promise<unknown> {
    return JSON.parse(await this.text())
  }
}

function toOutgoing(address: unknown, { method = 'GET', headers: given, body }: FetchOptions): Outgoing {
  const headers = new Headers(given)
  if (body instanceof URLSearchParams && !headers.has('content-type')) {
    headers.set('content-type', 'application/x-www-form-urlencoded;charset=UTF-8')
  }
  const content = body === undefined || body === null ? undefined : (bytesOf(body) ?? String(body))
  return { url: String(address), method: String(method), headers: [...headers], body: content }
}

export async function fetch(address: unknown, options?: FetchOptions): Promise<Response> {
  const signal = options?.signal
  signal?.throwIfAborted()
  const request = toOutgoing(address, options ?? {})
  let requestId = 0
  const abort = () => host.channel.send(['abort', requestId])
  signal?.addEventListener('abort', abort)
  try {
    const incoming = await host.channel.request((id) => ['fetch', (requestId = id), request])
    signal?.throwIfAborted()
    return new Response(incoming as Incoming)
  } catch (error) {
    signal?.throwIfAborted()
    // As in a page, where libraries tell a network's failure by this class.
    throw Object.assign(new TypeError((error as Error).message), error)
  } finally {
    signal?.removeEventListener('abort', abort)
  }
}
