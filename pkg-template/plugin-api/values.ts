import { failure } from '../common/errors.js'
import { isObject } from '../common/values.js'

/** An object that holds only data. */
export type Fields = Record<string, unknown>

const MAX_DEPTH = 100
const MAX_VALUES = 1_000_000

/** Whether `value` is a plain object, of this realm or another. */
export function isFields(value: unknown): value is Fields {
  if (!isObject(value)) return false
  const prototype = Object.getPrototypeOf(value)
  return prototype === null || Object.getPrototypeOf(prototype) === null
}

/** Whether a path can lead into `value`. */
export function isContainer(value: unknown): value is Fields {
  return Array.isArray(value) || isFields(value)
}

/** The value under one key. Inherited keys, such as `__proto__` and `constructor`, lead nowhere. */
export function child(value: unknown, key: string): unknown {
  return isContainer(value) && Object.hasOwn(value, key) ? value[key] : undefined
}

/** Whether two values hold the same data. Key order does not count; instances other than dates count by identity. */
export function isSame(a: unknown, b: unknown, open: readonly (readonly unknown[])[] = []): boolean {
  if (Object.is(a, b)) return true
  if (a instanceof Date && b instanceof Date) return Object.is(a.getTime(), b.getTime())
  if (!isContainer(a) || !isContainer(b) || Array.isArray(a) !== Array.isArray(b)) return false
  // A pair met again inside itself is a cycle, and is settled by the comparison already under way.
  if (open.some((pair) => pair[0] === a && pair[1] === b)) return true
  const keys = Object.keys(a)
  if (keys.length !== Object.keys(b).length || (Array.isArray(a) && a.length !== b.length)) return false
  const inside = [...open, [a, b]]
  return keys.every((key) => Object.hasOwn(b, key) && isSame(a[key], b[key], inside))
}

/**
 * A deeply frozen copy of JSON data, so that it is the same over every transport and no holder can change it.
 * As in JSON, a key whose value is `undefined` is left out. Anything else that JSON would alter is refused.
 */
export function frozenCopy<T>(data: T): T {
  const path: (string | number)[] = []
  let count = 0
  const copyAt = (key: string | number, value: unknown): unknown => {
    path.push(key)
    const result = copy(value)
    path.pop()
    return result
  }
  const copy = (value: unknown): unknown => {
    if (++count > MAX_VALUES)
      throw failure('LIMIT_EXCEEDED', `The data holds more than ${MAX_VALUES} values.`)
    if (path.length > MAX_DEPTH) {
      throw failure('LIMIT_EXCEEDED', `The data contains itself, or nests more than ${MAX_DEPTH} deep.`)
    }
    if (value == null || typeof value === 'string' || typeof value === 'boolean' || Number.isFinite(value))
      return value
    if (Array.isArray(value))
      return Object.freeze(Array.from(value, (item, index) => copyAt(index, item ?? null)))
    if (isFields(value)) {
      const entries = Object.entries(value).filter((entry) => entry[1] !== undefined)
      return Object.freeze(Object.fromEntries(entries.map(([key, item]) => [key, copyAt(key, item)])))
    }
    const kind =
      typeof value === 'number'
        ? value
        : typeof value === 'object'
          ? (value.constructor?.name ?? 'object')
          : typeof value
    throw failure(
      'INVALID_ARGUMENT',
      `Expected JSON data, but found ${kind}${path.length ? ` at ${path.join('.')}` : ''}.`,
    )
  }
  return copy(data) as T
}
