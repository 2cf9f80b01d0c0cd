import { isObject } from '../common/values.js'
import type { Envelope } from './envelope.js'

/** Past this many fields, or 64 times as many characters, copying costs more than a message of its own. */
const BUDGET = 256

/**
 * Copies an envelope of small, plain data, so that it can wait in a batch while its sender changes the original.
 * Gives `undefined` for anything that only structured cloning can copy faithfully, or refuse.
 */
export function snapshot(envelope: Envelope): Envelope | undefined {
  const seen: object[] = []
  let budget = BUDGET

  function copy(value: unknown): unknown {
    if (typeof value === 'string') budget -= value.length >> 6
    if (typeof value === 'function' || typeof value === 'symbol') budget = -1
    if (!isObject(value)) return value

    const prototype = Object.getPrototypeOf(value)
    const isPlain =
      prototype === Array.prototype ? (value.length as number) < budget : prototype === Object.prototype
    if (!isPlain || seen.includes(value)) return (budget = -1)
    seen.push(value)

    const result = (Array.isArray(value) ? value.slice() : { ...value }) as Record<string, unknown>
    for (const key of Object.keys(value)) {
      if (--budget < 0) break
      result[key] = copy(value[key])
    }
    return result
  }

  const result = copy(envelope) as Envelope
  return budget < 0 ? undefined : result
}
