// Checks the options of a service. A limit that is not a number would otherwise be no limit at all.
import { failure } from '../common/errors.js'
import { meantName } from '../common/spelling.js'
import { isObject, isTextList } from '../common/values.js'

/** Words that hold a plugin back where they belong, and would not here. */
const GUARDS = ['permissions', 'network', 'isolate', 'memory', 'time', 'stack']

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

/** Refuses a misspelt or misplaced option, which would leave a default in force unnoticed. Any other that is unknown gets a warning. */
export function checkOptionNames(user: string, options: unknown, known: readonly string[]): void {
  const names = known.join(', ')
  if (!isObject(options)) throw failure('INVALID_ARGUMENT', `${user} takes an object of options: ${names}.`)
  for (const name of Object.keys(options)) {
    if (known.includes(name) || options[name] === undefined) continue
    const message = `${user} has no option "${name}". Its options are ${names}.`
    const isSlip =
      GUARDS.includes(name) || meantName(name, known) || known.some((each) => each.startsWith(name))
    if (isSlip) throw failure('INVALID_ARGUMENT', message)
    console.warn('[mortise] %s', message)
  }
}
