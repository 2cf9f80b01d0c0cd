import { DOMException } from './exception.js'
import { ask } from './host.js'
import { bytesOf } from './text.js'

const MAX_BYTES = 65_536

function getRandomValues<View extends ArrayBufferView>(view: View): View {
  const bytes = /Int|Uint/.test(Object.prototype.toString.call(view)) && bytesOf(view)
  if (!bytes)
    throw new DOMException('crypto.getRandomValues needs an array of integers.', 'TypeMismatchError')
  if (bytes.length > MAX_BYTES) {
    throw new DOMException(`crypto.getRandomValues fills ${MAX_BYTES} bytes at most.`, 'QuotaExceededError')
  }
  bytes.set(ask('random', bytes.length))
  return view
}

/** Not the platform's, which a page has only in a secure context. */
function randomUUID(): string {
  const bytes = ask('random', 16)
  // The version, 4, and the variant.
  bytes[6] = (bytes[6] & 0x0f) | 0x40
  bytes[8] = (bytes[8] & 0x3f) | 0x80
  const digits = Array.from(bytes, (byte) => byte.toString(16).padStart(2, '0')).join('')
  return digits.replace(/^(.{8})(.{4})(.{4})(.{4})/, '$1-$2-$3-$4-')
}

export const crypto = { getRandomValues, randomUUID }
