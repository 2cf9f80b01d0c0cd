import { createHash } from 'node:crypto'

/**
 * Appends an empty custom section named after the wasm's own hash. By that name `init` tells the file that
 * fits its glue from a stale copy on a host's server, which might link and then misbehave.
 */
export function stamp(unstamped) {
  const name = `mortise-${createHash('sha256').update(unstamped).digest('hex').slice(0, 16)}`
  const header = [0, name.length + 1, name.length]
  return { name, bytes: Buffer.concat([unstamped, Buffer.from(header), Buffer.from(name)]) }
}
