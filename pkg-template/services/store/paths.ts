import { failure } from '../../common/errors.js'
import { storeRules } from '../../wasm/store.js'

const MAX_KEY_LENGTH = 1024

/** The keys of a path that the host has given. */
export function checkKeys(path: unknown): string[] {
  if (
    Array.isArray(path) &&
    Array.from(path).every((key) => typeof key === 'string' && key.length <= MAX_KEY_LENGTH)
  ) {
    return [...path]
  }
  throw failure(
    'INVALID_ARGUMENT',
    `A path must be an array of keys, each text of at most ${MAX_KEY_LENGTH} characters.`,
  )
}

/** The keys of a path that came from `plugin`, with its name in place of `null`. */
export function checkPath(path: unknown, plugin: string): string[] {
  const maxDepth = storeRules().maxDepth()
  if (Array.isArray(path) && path.length <= maxDepth)
    return checkKeys(path.map((key) => (key === null ? plugin : key)))
  throw failure('INVALID_ARGUMENT', `A path must be an array of at most ${maxDepth} keys.`)
}

/** For a path that the access rule closes to `plugin`. */
export function denied(plugin: string, kind: 'read' | 'write', path: readonly string[]): Error {
  const remedy = path.length > 0 ? `: it needs the permission "store/${path[0]}.${kind}"` : ''
  return failure('DENIED', `"${plugin}" may not ${kind} ${path.join('.') || 'the whole state'}${remedy}.`)
}
