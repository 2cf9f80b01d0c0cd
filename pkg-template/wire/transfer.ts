import { shared } from '../common/shared.js'
import { isObject } from '../common/values.js'
import type { Envelope } from './envelope.js'

const marks = shared('marks', () => new WeakMap<object, object[]>())

/**
 * Marks an argument, a result or a stream's item, so that the fast lane moves the objects in `list` instead of
 * copying them. They are unusable afterwards. Where there is no fast lane, the value is copied as usual.
 *
 * @example
 * await client.call('files', 'write', path, transfer(bytes, [bytes.buffer]))
 */
export function transfer<T extends object>(value: T, list: object[]): T {
  marks().set(value, list)
  return value
}

/** Whether a value is marked to be moved. */
export function isMarked(value: unknown): boolean {
  return marks().has(value as object)
}

/** The values of an envelope that can bear a mark. An event has many listeners, so it is never moved to one. */
function markable({ action, payload }: Envelope): unknown[] {
  if (action === 'response' || action === 'yield') return [payload]
  return action !== 'notification' && Array.isArray(payload) ? payload : []
}

/** Removes the marks from an envelope's values and gives its transfer list, if it has one. */
export function takeMarks(envelope: Envelope): object[] | undefined {
  let moved: object[] | undefined
  for (const value of markable(envelope) as object[]) {
    const list = marks().get(value)
    if (!list) continue
    marks().delete(value)
    moved = [...new Set([...(moved ?? []), ...list])]
  }
  return moved
}

/**
 * Marks what was moved here, so that it moves on. Only for an envelope that is relayed to another connector:
 * a plugin in the page may keep the value, and would lose it the first time that it shared it.
 */
export function markMoved(envelope: Envelope): void {
  const { moved } = envelope
  if (!Array.isArray(moved)) return
  const value = markable(envelope).find(isObject)
  if (value) transfer(value, moved)
}
