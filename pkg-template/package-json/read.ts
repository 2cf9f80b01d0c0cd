import { readFileSync } from 'node:fs'
import { isObject } from '../common/values.js'
import { decodeText } from '../files/text.js'

/** The parsed contents of a package.json. */
// oxlint-disable-next-line no-explicit-any -- callers read arbitrary fields, as from JSON.parse
export type PackageObj = Record<string, any>

/** Reads one package.json. Throws if it cannot be read or does not hold a JSON object. */
export function readPackage(path: string): PackageObj {
  // Node too accepts a package.json with bytes that are not UTF-8.
  const value: unknown = JSON.parse(decodeText(readFileSync(path), path, { fatal: false }))
  if (!isObject(value) || Array.isArray(value)) {
    throw new TypeError(`${path} does not hold a JSON object`)
  }
  return value
}
