// The shared state's rules are a small wasm module of their own, which is always inlined.
import { decode } from './decode.js'
import { size, spellings, text } from './generated/store-bytes.js'
import * as glue from './generated/store-glue.js'

let started = false

/** The module's exports. The first use starts it, synchronously. */
export function storeRules(): typeof glue {
  if (!started) glue.initSync({ module: decode({ size, spellings, text }) })
  started = true
  return glue
}
