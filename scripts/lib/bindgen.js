import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { ensureCargoTool } from './rust.js'
import { root } from './shell.js'

/** Makes sure of the wasm-bindgen programs, whose version must be that of the crate. */
export function ensureBindgen() {
  const lock = readFileSync(join(root, 'Cargo.lock'), 'utf8')
  const [, version] = lock.match(/name = "wasm-bindgen"\s+version = "(.+)"/)
  ensureCargoTool('wasm-bindgen', { crate: 'wasm-bindgen-cli', version })
}
