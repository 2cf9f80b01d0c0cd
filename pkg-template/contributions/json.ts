// Structured values cross into the rules' wasm, and back, as JSON text.
import { describe, errorCode, failure } from '../common/errors.js'
import { frozenCopy } from '../plugin-api/values.js'

/** JSON data as text. Throws for anything that JSON would alter; `what` begins that message. */
export function toJson(what: string, value: unknown): string {
  try {
    return JSON.stringify(frozenCopy(value)) ?? 'null'
  } catch (cause) {
    const code = errorCode(cause) === 'LIMIT_EXCEEDED' ? 'LIMIT_EXCEEDED' : 'INVALID_ARGUMENT'
    throw failure(code, `${what} must be JSON data. ${describe(cause)}`, cause)
  }
}

/** A list that the rules have written. */
export function parseList<Item>(json: string): Item[] {
  return JSON.parse(json) as Item[]
}

/** Runs one of the rules that refuse their input by throwing a text. */
export function refusingInput<Result>(run: () => Result): Result {
  try {
    return run()
  } catch (problem) {
    throw typeof problem === 'string' ? failure('INVALID_ARGUMENT', `${problem}.`) : problem
  }
}

/** `value`, if it is text. Anything else would reach wasm as a bad pointer. */
export function checkText(what: string, value: unknown): string {
  if (typeof value === 'string') return value
  throw failure('INVALID_ARGUMENT', `${what} must be text, not ${value === null ? 'null' : typeof value}.`)
}
