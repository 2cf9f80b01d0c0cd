import { failure } from '../common/errors.js'

const MAX_LENGTH = 256

/** Throws unless `event` is a name that one of `allowed` matches. No list allows every name. */
export function checkEvent(event: unknown, allowed?: readonly string[]): asserts event is string {
  if (typeof event !== 'string' || !event || event.length > MAX_LENGTH) {
    throw failure('INVALID_ARGUMENT', `An event's name must be text of 1 to ${MAX_LENGTH} characters.`)
  }
  if (allowed && !allowed.some((pattern) => matches(pattern, event))) {
    throw failure(
      'DENIED',
      `The event "${event}" is not among those allowed: ${allowed.join(', ') || 'none'}.`,
    )
  }
}

/** Whether `name` fits `pattern`, in which `*` stands for any text. */
function matches(pattern: string, name: string): boolean {
  const [first, ...middle] = pattern.split('*')
  const last = middle.pop()
  if (last === undefined) return name === pattern
  if (!name.startsWith(first)) return false
  let position = first.length
  for (const part of middle) {
    const found = name.indexOf(part, position)
    if (found < 0) return false
    position = found + part.length
  }
  return name.slice(position).endsWith(last)
}
