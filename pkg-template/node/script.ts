import { statSync } from 'node:fs'
import { resolve } from 'node:path'
import { fileURLToPath } from 'node:url'
import { describe, failure } from '../common/errors.js'
import { connectionFailure } from '../host/internal.js'

/** Two letters at least, so that a Windows drive is not taken for a scheme. */
const SCHEME = /^[a-z][a-z\d+.-]+:/i

/** The absolute path of a plugin's script. Being absolute, it cannot be taken for an option of `node`. */
export function scriptPath(plugin: string, url: string | URL): string {
  const text = String(url)
  const scheme = SCHEME.exec(text)?.[0].toLowerCase()
  if (scheme && scheme !== 'file:') {
    throw failure('UNSAFE_URL', `Plugin "${plugin}" needs a path or a file: URL, not a ${scheme} URL.`)
  }
  try {
    const path = scheme ? fileURLToPath(text) : resolve(text)
    if (statSync(path).isFile()) return path
    throw new Error(`${path} is not a file`)
  } catch (cause) {
    throw connectionFailure(plugin, false, `its script cannot be read (${describe(cause)})`, cause)
  }
}
