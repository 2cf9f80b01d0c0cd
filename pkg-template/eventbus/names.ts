import { isObject } from '../common/values.js'
import type { EventMap } from './types.js'

const whitespace = /\s+/

/** Whether `name` is a list of names. */
export function isList(name: string): boolean {
  return whitespace.test(name)
}

/** The names in a space-separated list. */
export function split(name: string): string[] {
  if (typeof name !== 'string') throw new TypeError(`'name' is not a string`)
  return isList(name) ? name.split(whitespace) : [name]
}

/** Each event that a name, list or map stands for, with the callback that goes with it. */
export function expand(name: string | EventMap, callback?: unknown): [name: string, callback: unknown][] {
  if (isMap(name)) return Object.entries(name).flatMap(([key, value]) => expand(key, value))
  const text = String(name)
  return isList(text) ? split(text).map((one) => [one, callback]) : [[text, callback]]
}

/** With an event map, the context may stand in the callback's place. */
export function contextOf(name: unknown, callback: unknown, context: unknown): unknown {
  return isMap(name) && context === undefined ? callback : context
}

function isMap(name: unknown): name is EventMap {
  return isObject(name)
}
