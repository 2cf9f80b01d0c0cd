/** How deep a value that crosses may nest. */
export const MAX_DEPTH = 200
/** How many items the lists of one message may hold. */
export const MAX_VALUES = 10_000_000

// Looked up once: QuickJS interprets this walk, and it is the largest part of a call with an object.
const { isArray } = Array
const { getPrototypeOf, values, prototype: objectPrototype } = Object

/** Whether JSON says all of a list. Most messages are so, and this costs far less than packing them. */
export function isPlainList(items: unknown[], seen = new Set<object>(), depth = 1): boolean {
  const { length } = items
  if (length > MAX_VALUES || depth > MAX_DEPTH) return false
  for (let index = 0; index < length; index++) {
    const item = items[index]
    if (typeof item === 'string') continue
    if (typeof item === 'number') {
      // Finite, and not -0.
      if (item ? item - item !== 0 : 1 / item !== Infinity) return false
    } else if (item !== true && item !== false && item !== null) {
      if (item === undefined || seen.size === seen.add(item).size) return false
      const inner = isArray(item) ? item : getPrototypeOf(item) === objectPrototype && values(item)
      if (!inner || !isPlainList(inner, seen, depth + 1)) return false
    }
  }
  return true
}
