// Runs one scenario against our package and against a published one, and compares all that can be seen.
import assert from 'node:assert/strict'
import { mock } from 'node:test'
import { isDeepStrictEqual } from 'node:util'

/** Messages name the package that they come from. */
const packageName = /(mortise-engine|@typhonjs-plugin)\/(eventbus|modules|manager)(?= )/g

/** `value` as plain data that is equal across the two packages. A bus, proxy or manager is its class's name. */
export function plain(value) {
  if (typeof value === 'string') return value.replace(packageName, '<package>')
  if (typeof value === 'function') return `<function ${value.label ?? ''}>`
  if (typeof value !== 'object' || value === null) return value
  if (value instanceof Error) return `${value.name}: ${plain(value.message)}`
  if (value instanceof Promise) return '<promise>'
  if ('trigger' in value || 'getEventbus' in value) return `<${value.constructor.name}>`
  if (Symbol.iterator in value) return Array.from(value, plain)
  return Object.fromEntries(Object.entries(value).map(([key, part]) => [key, plain(part)]))
}

/** What `action` returned or threw. */
export function attempt(action) {
  try {
    return { returned: plain(action()) }
  } catch (error) {
    return { threw: plain(error) }
  }
}

/** As `attempt`, and tells a promise's value and rejection from those. */
export async function outcome(action) {
  let promise
  const now = attempt(() => (promise = action()))
  if (!(promise instanceof Promise)) return now
  return promise.then(
    (value) => ({ resolved: plain(value) }),
    (error) => ({ rejected: plain(error) }),
  )
}

/**
 * Asserts that `scenario(library, note)` notes and warns the same for both libraries. `note(...values)`
 * records; so does the scenario's result. A scenario that throws fails, so wrap expected errors in `outcome`.
 */
export async function assertSame(scenario, ours, theirs, message) {
  const expected = await trace(scenario, theirs)
  assert.notDeepEqual(expected, [[undefined]], 'the scenario observes nothing')
  const actual = await trace(scenario, ours)
  const at = expected.findIndex((step, index) => !isDeepStrictEqual(step, actual[index]))
  const from = Math.max(0, at - 3)
  try {
    if (at >= 0) assert.deepEqual(actual.slice(from, at + 1), expected.slice(from, at + 1))
    assert.deepEqual(actual, expected)
  } catch (cause) {
    throw message ? new Error(`${message}: ${cause.message}`, { cause }) : cause
  }
}

/** The public members that a class declares. */
export function membersOf(Class) {
  return Object.getOwnPropertyNames(Class.prototype).filter((name) => !/^(_|constructor$)/.test(name))
}

/** A seeded source of choices. */
export function random(seed) {
  let state = seed * 0x9e3779b1
  const below = (limit) => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0
    return Math.floor((state / 2 ** 32) * limit)
  }
  return { below, pick: (choices) => choices[below(choices.length)] }
}

async function trace(scenario, library) {
  const steps = []
  const note = (...values) => void steps.push(plain(values))
  const warn = mock.method(console, 'warn', note)
  try {
    note(await scenario(library, note))
  } finally {
    warn.mock.restore()
  }
  return steps
}
