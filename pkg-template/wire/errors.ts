import { cloneAsData } from '../common/proxies.js'
import { isObject } from '../common/values.js'
import type { Envelope, PackedError } from './envelope.js'

/** A chain of causes is cut here, which also ends a circular one. */
const MAX_CAUSES = 8

/** Goes by shape, since errors come from other realms too, and wallets throw `{ code, message }`. */
function isError(value: unknown): value is PackedError {
  return isObject(value) && typeof value.message === 'string'
}

function toText(value: unknown): string {
  try {
    return (isObject(value) ? JSON.stringify(value) : String(value)) || 'Error'
  } catch {
    return 'Error'
  }
}

/** The fields of an error that cross the lane, less any of the wrong type. */
function fields(error: PackedError): PackedError {
  const { name, message, stack } = error
  const code = name === 'DataCloneError' ? 'NOT_CLONEABLE' : error.code
  const kept: PackedError = { name: typeof name === 'string' ? name : 'Error', message }
  if (typeof code === 'string' || typeof code === 'number') kept.code = code
  if (typeof stack === 'string') kept.stack = stack
  return kept
}

/** An error's other fields, less those that would change what it is. */
function otherFields(source: object): [string, unknown][] {
  return Object.entries(source).filter(
    ([key]) => !/^(name|message|stack|code|cause|then)$/.test(key) && !(key in {}),
  )
}

function cloneOr(value: unknown, fallback: (value: unknown) => unknown): unknown {
  try {
    return cloneAsData(value, (data) => structuredClone(data))
  } catch {
    return fallback(value)
  }
}

function pack(error: PackedError, depth: number): PackedError {
  const packed = fields(error)
  const cause: unknown = error.cause
  for (const [key, value] of otherFields(error)) {
    const copy =
      isObject(value) || typeof value === 'function' || typeof value === 'symbol'
        ? cloneOr(value, () => {})
        : value
    if (copy !== undefined) (packed.fields ??= {})[key] = copy
  }
  if (isError(cause)) {
    if (depth < MAX_CAUSES) packed.cause = pack(cause, depth + 1)
  } else if (cause !== undefined) {
    packed.causeValue = cloneOr(cause, toText)
  }
  return packed
}

function unpack(packed: PackedError, depth: number): Error {
  const cause =
    isError(packed.cause) && depth < MAX_CAUSES ? unpack(packed.cause, depth + 1) : packed.causeValue
  const others = Object.fromEntries(isObject(packed.fields) ? otherFields(packed.fields) : [])
  return Object.assign(
    new Error(packed.message, cause === undefined ? {} : { cause }),
    others,
    fields(packed),
  )
}

/** The fields that tell of a failure. They can always be cloned, and `error` is never empty. */
export function packError(reason: unknown): { error: string; thrown?: PackedError } {
  return isError(reason)
    ? { error: reason.message || 'Error', thrown: pack(reason, 0) }
    : { error: toText(reason) }
}

/** The reason for a failure: an `Error` if one was packed, or else `error` as it came. Takes any input. */
export function unpackError({ error, thrown }: Envelope): unknown {
  return isError(thrown) ? unpack(thrown, 0) : error
}
