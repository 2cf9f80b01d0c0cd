// The rules of contributions are a wasm module of their own, which is always inlined.
import { decode } from './decode.js'
import { size, spellings, text } from './generated/contribute-bytes.js'
import { initSync, Rules } from './generated/contribute-glue.js'

export type { Rules }

let started = false

/** An empty registry. The first one starts the module, synchronously. */
export function createRules(platform: 'mac' | 'win' | 'linux'): Rules {
  if (!started) initSync({ module: decode({ size, spellings, text }) })
  started = true
  return new Rules(platform)
}
