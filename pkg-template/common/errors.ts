import type { ErrorCode } from '../host/errors.js'

/** An error with one of the codes that `errorCode` reads, for code that loads nothing of the host's. */
export function codedError(code: ErrorCode, message: string): Error {
  return Object.assign(new Error(message), { code })
}
