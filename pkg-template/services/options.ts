// Checks the options of a service. A limit that is not a number would otherwise be no limit at all.
import { isObject, isTextList } from '../common/values.js'
import { failure } from '../host/errors.js'

/** `value`, if it will do as a limit. `Infinity` lifts one. */
export function checkLimit(service: string, option: string, value: number): number {
  if (typeof value === 'number' && value > 0) return value
  throw failure(
    'INVALID_ARGUMENT',
    `The option ${option} of "${service}" must be a positive number, not ${String(value)}.`,
  )
}

/** A copy of `list`, if it is absent or a list of strings. A lone string would match by its letters. */
export function checkList(service: string, option: string, list?: readonly string[]): string[] | undefined {
  if (list === undefined) return undefined
  if (isTextList(list)) return [...list]
  throw failure('INVALID_ARGUMENT', `The option ${option} of "${service}" must be a list of strings.`)
}

/** Refuses an option that is not one of `known`: misspelt, it would leave a default in force unnoticed. */
export function checkOptionNames(user: string, options: unknown, known: readonly string[]): void {
  const names = known.join(', ')
  if (!isObject(options)) throw failure('INVALID_ARGUMENT', `${user} takes an object of options: ${names}.`)
  const unknown = Object.keys(options).find((name) => !known.includes(name) && options[name] !== undefined)
  if (unknown === undefined) return
  throw failure('INVALID_ARGUMENT', `${user} has no option "${unknown}". Its options are ${names}.`)
}
