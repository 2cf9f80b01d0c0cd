import { describe } from '../common/errors.js'
import { isObject, tagOf } from '../common/values.js'

/** The most characters kept of a payload or a message. */
const TEXT_LIMIT = 2000
const DEPTH_LIMIT = 6
const BIGINT_BITS = 8192

/** At most `limit` characters of `text`. */
export function clip(text: string, limit = TEXT_LIMIT): string {
  // Joining makes a copy: a plain slice would keep all of a huge string alive.
  return text.length > limit ? [...text.slice(0, limit), '…'].join('') : text
}

/** A short text for any value. It holds no reference, runs no getter, and stops early in a large value. */
export function preview(value: unknown): string {
  let text = ''
  try {
    for (const piece of pieces(value, [])) {
      text += piece
      if (text.length > TEXT_LIMIT) break
    }
  } catch {
    // A proxy may throw at any touch.
    text += '[unreadable]'
  }
  return clip(text)
}

/** The message of whatever a call was rejected with. */
export function messageOf(reason: unknown): string {
  const text = describe(reason)
  return text === '[object Object]' ? preview(reason) : clip(text)
}

function* pieces(value: unknown, parents: object[]): Generator<string> {
  if (!isObject(value)) return yield primitive(value)
  const summary = summarise(value)
  if (summary) return yield summary
  if (parents.includes(value)) return yield '[circular]'
  const isArray = Array.isArray(value)
  yield isArray ? '[' : '{'
  if (parents.length === DEPTH_LIMIT) yield '…'
  else {
    let separator = ''
    for (const key of isArray ? value.keys() : Object.keys(value)) {
      yield isArray ? separator : `${separator}${primitive(key)}: `
      separator = ', '
      const property = Object.getOwnPropertyDescriptor(value, key)
      yield* property?.get ? ['[getter]'] : pieces(property?.value, [...parents, value])
    }
  }
  yield isArray ? ']' : '}'
}

function primitive(value: unknown): string {
  if (typeof value === 'string') return JSON.stringify(value.slice(0, TEXT_LIMIT))
  if (typeof value === 'function') return '[function]'
  if (typeof value !== 'bigint') return String(value)
  // Writing out the digits takes more than linear time.
  return BigInt.asIntN(BIGINT_BITS, value) === value ? `${value}n` : '[huge bigint]'
}

/** One phrase for the objects whose own properties say nothing, or far too much. */
function summarise(value: object): string | undefined {
  const kind = tagOf(value)
  if (kind === 'Object' || kind === 'Array') return undefined
  if (value instanceof Error) return `[${value.name}: ${messageOf(value)}]`
  if (value instanceof Date) return `[Date ${value.toJSON()}]`
  if (value instanceof Map || value instanceof Set) return `[${kind} of ${value.size}]`
  if (value instanceof ArrayBuffer || ArrayBuffer.isView(value))
    return `[${kind} of ${value.byteLength} bytes]`
  return `[${kind}]`
}
