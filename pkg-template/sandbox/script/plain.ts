/** How deep a value that crosses may nest. */
export const MAX_DEPTH = 200
/** How many items the lists of one message may hold. */
export const MAX_VALUES = 10_000_000

// Looked up once: QuickJS interprets this walk, and it is the largest part of a call with an object.
const { isArray } = Array
const { getPrototypeOf, values, prototype: objectPrototype } = Object

/**
 * Whether JSON says all of a list or record. Most are so, and this costs far less than packing them.
 * `depth` is 1 for a whole message, and 2 for a part of one.
 */
export function isPlain(value: object, depth: number, seen?: Set<object>): boolean {
  const items = isArray(value) ? value : getPrototypeOf(value) === objectPrototype && values(value)
  if (!items || depth > MAX_DEPTH) return false
  let left = items.length
  if (left > MAX_VALUES) return false
  while (left--) {
    const item = items[left]
    if (typeof item === 'string') continue
    if (typeof item === 'number') {
      // Finite, and not -0.
      if (item ? item - item !== 0 : 1 / item !== Infinity) return false
    } else if (item !== true && item !== false && item !== null) {
      if (item === undefined || (seen ??= new Set()).has(item)) return false
      if (!isPlain(item, depth + 1, seen.add(item))) return false
    }
  }
  return true
}
