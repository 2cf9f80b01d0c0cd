/** The most arguments that a call of scalars may have. */
export const MAX_SCALARS = 8

/** QuickJS's C interface ends a string at a zero, and mangles half a surrogate pair. */
const UNSAFE = /[\0\p{Surrogate}]/u

function isScalar(value: unknown): boolean {
  if (typeof value === 'string') return !UNSAFE.test(value)
  return typeof value === 'number' || typeof value === 'boolean' || value === undefined || value === null
}

/** Whether a call's arguments can be handed to QuickJS as they are. */
export function areScalars(args: unknown[]): boolean {
  return args.length <= MAX_SCALARS && args.every(isScalar)
}
