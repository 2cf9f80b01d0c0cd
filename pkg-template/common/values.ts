// What the host, the client and the code inside a sandbox all need. It imports nothing.

/** The longest delay of a timer, in milliseconds. A longer one overflows, and fires at once. */
export const LONGEST_TIMER = 0x7fffffff

/** Whether a value can have fields. */
export function isObject(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null
}

/** Whether a value is a list of strings. */
export function isTextList(value: unknown): value is string[] {
  return Array.isArray(value) && value.every((entry) => typeof entry === 'string')
}

/** The kind of a value as the platform names it, such as `Map`. Unlike `instanceof`, it holds for another realm's. */
export function tagOf(value: unknown): string {
  return Object.prototype.toString.call(value).slice(8, -1)
}
