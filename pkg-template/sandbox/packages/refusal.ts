import { failure, type ErrorCode } from '../../common/errors.js'
import { printable } from '../../common/printable.js'

/** Why a package is refused. The message may quote the package, and a tool may print it. */
export function refusal(
  message: string,
  { code = 'INVALID_ARGUMENT', cause }: { code?: ErrorCode; cause?: unknown } = {},
): Error {
  return failure(code, printable(message), cause)
}
