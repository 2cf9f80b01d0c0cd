// What messages to and from a script cost the host, in bytes.
import type { Packet } from './codec.js'
import type { Input } from './protocol.js'

/** What a message costs beyond its contents, so that tiny ones add up too. */
const MESSAGE_SIZE = 256
/** Each is no more than the same thing takes in QuickJS, so all that a script can hold it can also send. */
const CONTAINER_SIZE = 40
const ITEM_SIZE = 8
/** Deeper than the codec ever writes. */
const MAX_NESTING = 1000

const [QUOTE, BACKSLASH, COMMA, OPEN_LIST, CLOSE_LIST, OPEN_RECORD, CLOSE_RECORD] = Array.from(
  '"\\,[]{}',
  (character) => character.charCodeAt(0),
)

/** Where the JSON string that opens at `start` closes. */
function endOfString(text: string, start: number): number {
  for (let end = text.indexOf('"', start + 1); end >= 0; end = text.indexOf('"', end + 1)) {
    let backslashes = 0
    while (text.charCodeAt(end - 1 - backslashes) === BACKSLASH) backslashes++
    if (backslashes % 2 === 0) return end
  }
  return text.length
}

/** About what a script's packet takes once it is read, found without reading it: `{}` is far more than two bytes. */
export function unpackedSize({ text, bytes }: Packet): number {
  let size = MESSAGE_SIZE + text.length + (bytes?.byteLength ?? 0)
  let nesting = 0
  for (let index = 0; index < text.length; index++) {
    const character = text.charCodeAt(index)
    if (character === QUOTE) {
      index = endOfString(text, index)
    } else if (character === COMMA) {
      size += ITEM_SIZE
    } else if (character === CLOSE_LIST || character === CLOSE_RECORD) {
      nesting--
    } else if (character === OPEN_LIST || character === OPEN_RECORD) {
      size += CONTAINER_SIZE
      if (++nesting > MAX_NESTING) return Infinity
    }
  }
  return size
}

/** About what a message takes while it waits for the script. */
export function waitingSize(input: Input): number {
  if (!Array.isArray(input)) return MESSAGE_SIZE + input.text.length + (input.bytes?.byteLength ?? 0)
  let size = MESSAGE_SIZE
  for (const argument of input[3]) {
    if (typeof argument === 'string') size += argument.length
    else if (typeof argument === 'object' && argument) size += argument.json.length
  }
  return size
}
