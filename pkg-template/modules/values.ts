/** Checks and copies of the values that callers pass in. */

import { isObject } from '../common/values.js'

/** One name, or several. */
export type Names = string | Iterable<string>

/** Whether `value` is an iterable other than a string. */
export function isIterable(value: unknown): value is Iterable<unknown> {
  return isObject(value) && Symbol.iterator in value
}

/** Throws a `TypeError` that says what the argument `name` is not, unless `ok`. */
export function expect(ok: boolean, name: string, what: string): asserts ok {
  if (!ok) throw new TypeError(`'${name}' is not ${what}.`)
}

/** The `plugins` argument as an array. */
export function listOf(plugins: Names): string[] {
  if (typeof plugins === 'string') return [plugins]
  expect(isIterable(plugins), 'plugins', 'a string or iterable')
  return [...plugins]
}

/** A deep copy of what JSON can hold of `value`. */
export function copy<T extends object>(value: T): T {
  return JSON.parse(JSON.stringify(value))
}

/** A `copy` that is frozen at every depth. */
export function frozenCopy<T extends object>(value: T): T {
  return JSON.parse(JSON.stringify(value), (_key, part) => Object.freeze(part))
}

/** Throws the first of the errors that were put aside so that a step could be completed. */
export function throwFirst(errors: unknown[]): void {
  if (errors.length) throw errors[0]
}

/** What every member of a destroyed manager throws. */
export function destroyed(): ReferenceError {
  return new ReferenceError('This PluginManager instance has been destroyed.')
}
