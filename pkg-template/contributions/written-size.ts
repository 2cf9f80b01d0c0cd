import { isObject } from '../common/values.js'

/**
 * Whether a value comes to more than `limit` when it is written out, at `valueCost` for each value and one for each
 * character. A short message can share its parts, and so stand for more than could ever be written.
 */
export function isLongerThan(limit: number, root: unknown, valueCost = 1): boolean {
  const waiting = [root]
  let size = 0
  while (waiting.length > 0) {
    const value = waiting.pop()
    if (typeof value === 'string') size += value.length
    else if (ArrayBuffer.isView(value)) size += value.byteLength * valueCost
    else if (isObject(value)) {
      const parts: unknown[] = Array.isArray(value) ? value : Object.entries(value).flat()
      size += parts.length * valueCost
      if (size <= limit) for (const part of parts) waiting.push(part)
    }
    if (size > limit) return true
  }
  return false
}
