// The arguments of most calls need no packet, whose reading would be most of the call's cost.
import { isPlain } from './plain.js'

/** A value that QuickJS takes as it is. */
export type Scalar = string | number | boolean | null | undefined

/** An argument that QuickJS takes without running any of the prelude. */
export type Argument = Scalar | { json: string }

/** The most arguments that a call without a packet may have. */
export const MAX_ARGUMENTS = 8

/** QuickJS's C interface ends a string at a zero, and mangles half a surrogate pair. */
const UNSAFE = /[\0\p{Surrogate}]/u

function isScalar(value: unknown): value is Scalar {
  if (typeof value === 'string') return !UNSAFE.test(value)
  return typeof value === 'number' || typeof value === 'boolean' || value === undefined || value === null
}

/** A copy of a call's arguments as scalars and JSON, unless they need a packet. */
export function toArguments(args: unknown[]): Argument[] | undefined {
  if (args.length > MAX_ARGUMENTS) return undefined
  if (args.every(isScalar)) return args.slice()
  const others = args.filter((arg) => !isScalar(arg))
  if (!isPlain(others, 2)) return undefined
  return args.map((arg) => (isScalar(arg) ? arg : { json: JSON.stringify(arg) }))
}
