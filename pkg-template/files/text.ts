// Text files as people save them.
import { failure } from '../common/errors.js'
import { printable } from '../common/printable.js'

/** By the byte-order mark or, failing that, by where an ASCII first character has its zero byte. */
function encodingOf([first, second, third, fourth]: Uint8Array): string {
  if ((first === 0 && second === 0) || (third === 0 && fourth === 0)) return 'utf-32'
  if ((first === 0xff && second === 0xfe) || second === 0) return 'utf-16le'
  if ((first === 0xfe && second === 0xff) || first === 0) return 'utf-16be'
  return 'utf-8'
}

/**
 * The text of a file in UTF-8 or UTF-16. Any other encoding is refused, as it could only be guessed.
 * Unless it is `fatal`, a stray byte becomes U+FFFD.
 */
export function decodeText(bytes: Uint8Array, path: string, { fatal = true } = {}): string {
  const encoding = encodingOf(bytes)
  try {
    return new TextDecoder(encoding, { fatal }).decode(bytes)
  } catch {
    const line = new TextDecoder().decode(bytes).split('\ufffd', 1)[0].split('\n').length
    const where = encoding === 'utf-8' ? ` (see line ${line})` : ''
    throw failure(
      'INVALID_ARGUMENT',
      `${printable(path)} is neither UTF-8 nor UTF-16 text${where}: save it as UTF-8.`,
    )
  }
}
