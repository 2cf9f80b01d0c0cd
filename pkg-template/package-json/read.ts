import { readFileSync } from 'node:fs'

/** The parsed contents of a package.json. */
// oxlint-disable-next-line no-explicit-any -- callers read arbitrary fields, as from JSON.parse
export type PackageObj = Record<string, any>

/** Reads one package.json. Throws if it cannot be read or does not hold a JSON object. */
export function readPackage(path: string): PackageObj {
  const bytes = readFileSync(path)
  // TextDecoder drops the byte-order mark.
  const value: unknown = JSON.parse(new TextDecoder(markedEncoding(bytes)).decode(bytes))
  if (typeof value !== 'object' || value === null || Array.isArray(value)) {
    throw new TypeError(`${path} does not hold a JSON object`)
  }
  return value
}

/** Windows PowerShell saves redirected output as UTF-16 with a byte-order mark. */
function markedEncoding([first, second]: Uint8Array): string {
  if (first === 0xff && second === 0xfe) return 'utf-16le'
  if (first === 0xfe && second === 0xff) return 'utf-16be'
  return 'utf-8'
}
