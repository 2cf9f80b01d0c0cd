// All output goes through here, as it may quote a stranger's package.
import { printable } from '../common/printable.js'

/** Prints a result. */
export function say(text: string): void {
  process.stdout.write(`${printable(text)}\n`)
}

/** Prints progress, a warning or an error. */
export function warn(text: string): void {
  process.stderr.write(`${printable(text)}\n`)
}
