// How much room a part of the state takes: a byte for each character, and eight for each value.
import { child, isContainer, isFields } from '../../plugin-api/values.js'

const VALUE_SIZE = 8
/** Plugins cannot nest this deep. It ends the walk through a cycle that a host's reducer has made. */
const DEEPEST = 200
/** Smaller containers cost more to remember than to measure again. */
const WORTH_KEEPING = 1024

/** The state's objects never change, so their sizes hold. */
const known = new WeakMap<object, number>()

/** The size of `value` with the key that it lies under. `undefined` stands for an absent key. */
export function sizeOf(key: string, value: unknown): number {
  return value === undefined ? 0 : key.length + measure(value, 0)
}

/** `sizeOf` for `after`, less that for `before`. What the two share is not looked into. */
export function growthOf(key: string, before: unknown, after: unknown): number {
  if (before === after) return 0
  if (!isFields(before) || !isFields(after)) return sizeOf(key, after) - sizeOf(key, before)
  let growth = 0
  for (const inner of Object.keys(after)) growth += growthOf(inner, child(before, inner), after[inner])
  for (const inner of Object.keys(before)) {
    if (!Object.hasOwn(after, inner)) growth -= sizeOf(inner, before[inner])
  }
  return growth
}

function measure(value: unknown, depth: number): number {
  if (typeof value === 'string') return VALUE_SIZE + value.length
  if (!isContainer(value) || depth > DEEPEST) return VALUE_SIZE
  let size = known.get(value)
  if (size !== undefined) return size
  size = VALUE_SIZE
  if (Array.isArray(value)) {
    for (const item of value) size += measure(item, depth + 1)
  } else {
    for (const key of Object.keys(value)) size += key.length + measure(value[key], depth + 1)
  }
  if (size >= WORTH_KEEPING) known.set(value, size)
  return size
}
