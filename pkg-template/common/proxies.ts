// Structured cloning refuses a proxy, and frameworks wrap their state in them.
import { failure } from './errors.js'
import { isObject, tagOf } from './values.js'

/** A copy of the objects, arrays, maps and sets in a value, read through any proxies. Shared parts stay shared. */
export function withoutProxies<T>(root: T): T {
  const copies = new Map<unknown, unknown>()

  function copy(value: unknown): unknown {
    if (!isObject(value)) return value
    if (copies.has(value)) return copies.get(value)
    const tag = tagOf(value)
    if (tag === 'Map') {
      const map = keep(value, new Map())
      for (const [key, item] of value as unknown as Map<unknown, unknown>) map.set(copy(key), copy(item))
    } else if (tag === 'Set') {
      const set = keep(value, new Set())
      for (const item of value as unknown as Set<unknown>) set.add(copy(item))
    } else if (tag === 'Object' || tag === 'Array') {
      // Spread, not assigned, so that a key named `__proto__` stays a key.
      const fields = keep(value, Array.isArray(value) ? value.slice() : { ...value }) as Record<
        string,
        unknown
      >
      for (const key of Object.keys(value)) fields[key] = copy(value[key])
    }
    return copies.get(value) ?? value
  }

  function keep<Copy>(value: object, made: Copy): Copy {
    copies.set(value, made)
    return made
  }

  return copy(root) as T
}

/** Runs `clone` on a value, and on its data if the value itself cannot be cloned. */
export function cloneAsData<T, Result>(value: T, clone: (value: T) => Result): Result {
  try {
    return clone(value)
  } catch (error) {
    const name = (error as Error | undefined)?.name
    if (name === 'RangeError' || name === 'InternalError')
      throw failure('NOT_CLONEABLE', 'A value is nested too deeply.')
    if (name !== 'DataCloneError') throw error
    return clone(withoutProxies(value))
  }
}
