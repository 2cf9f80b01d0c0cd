import { failure } from '../../../common/errors.js'
import type { Transport } from '../../../wasm/generated/glue.js'
import { core } from '../../../wasm/load.js'

/** A plugin's address in full. Throws unless it is a URL of a kind that is safe to load. */
export function safeUrl(name: string, url: unknown, transport: Transport): URL {
  const page = globalThis.document?.baseURI ?? globalThis.location?.href
  let parsed: URL
  try {
    if (!url) throw new TypeError('It is empty.')
    parsed = new URL(String(url), page)
  } catch (cause) {
    throw failure(
      'UNSAFE_URL',
      `Plugin "${name}" cannot be loaded: its url, "${String(url)}", is not a URL.`,
      cause,
    )
  }
  if (core().isSafeScheme(transport, parsed.protocol, globalThis.location?.protocol ?? '')) return parsed
  throw failure(
    'UNSAFE_URL',
    `Plugin "${name}" cannot be loaded from a ${parsed.protocol} URL, which is not safe.`,
  )
}
