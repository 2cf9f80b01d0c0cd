// One HTTP request and its answer. This runs in Node, and in a browser inside the frame that holds the policy.
import { failure } from '../../common/errors.js'

/** A script's request. */
export interface Outgoing {
  url: string
  method: string
  headers: [name: string, value: string][]
  body?: string | Uint8Array
}

/** An answer, read whole. */
export interface Incoming {
  url: string
  status: number
  statusText: string
  redirected: boolean
  headers: [name: string, value: string][]
  body: Uint8Array
}

/** Carries one script's requests, and follows redirects only to its domains. */
export interface Transport {
  send(request: Outgoing, signal: AbortSignal): Promise<Incoming>
  close?(): void
}

/** Sends a request with no cookie, stored password or referrer. */
export function send(
  { url, method, headers, body }: Outgoing,
  signal: AbortSignal,
  redirect: RequestRedirect,
): Promise<Response> {
  const anonymous = { credentials: 'omit', referrerPolicy: 'no-referrer' } as const
  return fetch(url, { method, headers, body: body as BodyInit | undefined, signal, redirect, ...anonymous })
}

/** Reads an answer, and gives up at the first chunk that takes its body over `maxSize`. */
export async function receive(response: Response, maxSize: number): Promise<Incoming> {
  const chunks: Uint8Array<ArrayBuffer>[] = []
  const reader = response.body?.getReader()
  let size = 0
  while (reader) {
    const { done, value } = await reader.read()
    if (done) break
    size += value.length
    if (size > maxSize) {
      await reader.cancel()
      throw failure('LIMIT_EXCEEDED', `the answer has more than ${maxSize} bytes, a quarter of limits.memory`)
    }
    chunks.push(value)
  }
  const body = new Uint8Array(size)
  let offset = 0
  for (const chunk of chunks) {
    body.set(chunk, offset)
    offset += chunk.length
  }
  const { url, status, statusText, redirected } = response
  const headers = [...response.headers].filter(([name]) => name !== 'set-cookie')
  return { url, status, statusText, redirected, headers, body }
}
