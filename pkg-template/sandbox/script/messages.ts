// Reads what a script sends. A script can tamper with its end, so a message may hold anything at all.
import { failure } from '../../common/errors.js'
import { printable } from '../../common/printable.js'
import { isObject, isTextList } from '../../common/values.js'
import { measure } from '../../wire/measure.js'
import { decode, type Packet } from './codec.js'
import { formatSize } from './limits.js'
import type { FromScript } from './protocol.js'
import { unpackedSize } from './size.js'

type Check = (part: unknown) => boolean

const isText: Check = (part) => typeof part === 'string'
const isNumber: Check = (part) => typeof part === 'number'

/** The parts of each message that the host turns into text or numbers. */
const SHAPES: Record<FromScript[0], Check[]> = {
  result: [isNumber],
  call: [isNumber, isText, isText, Array.isArray],
  on: [isText, isText],
  off: [isText, isText],
  emit: [isText, Array.isArray],
  expose: [isTextList],
  ask: [isNumber, isText, isText],
  fetch: [isNumber],
  abort: [isNumber],
  view: [isText, isText],
  timer: [isNumber, (delay) => delay === undefined || isNumber(delay)],
  log: [isText, isText],
  deactivation: [isText],
  uncaught: [(error) => error instanceof Error],
}

/** The host prints what is thrown, so by its shared parts that may be only so many times the size of its packet. */
const MAX_GROWTH = 16
/** The most characters that are kept of an error's name, message or stack. */
const MAX_ERROR_TEXT = 100_000
/** Deeper than a packet can be. */
const ANY_DEPTH = 1000

/** Whether a value takes at most `limit` bytes once its shared parts are written out, as printing it would. */
export function fitsIn(limit: number, value: unknown): boolean {
  const [size, depth] = measure([value], limit, ANY_DEPTH)
  return size <= limit && depth <= ANY_DEPTH
}

/** Throws unless a value {@link fitsIn} the limit. */
export function checkSize(what: string, value: unknown, limit: number): void {
  if (fitsIn(limit, value)) return
  throw failure(
    'LIMIT_EXCEEDED',
    `${what} would take more than ${formatSize(limit)} with its shared parts written out.`,
  )
}

/** Text of a script's error, fit to be shown. */
export function errorText(text: string): string {
  return printable(text.slice(0, MAX_ERROR_TEXT))
}

/** What a script threw, fit to be shown. */
function readThrown(thrown: unknown, packet: Packet): unknown {
  if (typeof thrown === 'string') return errorText(thrown)
  try {
    const parts = thrown instanceof Error ? { ...thrown } : thrown
    checkSize('What the script threw', parts, MAX_GROWTH * unpackedSize(packet))
  } catch (tooLarge) {
    return tooLarge
  }
  if (!isObject(thrown)) return thrown
  // Any object with a message passes for an error.
  for (const part of ['name', 'message', 'stack']) {
    if (typeof thrown[part] === 'string') thrown[part] = errorText(thrown[part])
  }
  return thrown
}

/** The message in a packet. Throws if it is none. */
export function readMessage(packet: Packet): FromScript {
  const parts = decode(packet.text, packet.bytes)
  if (!Array.isArray(parts) || typeof parts[0] !== 'string' || !Object.hasOwn(SHAPES, parts[0])) {
    throw new TypeError('its type is unknown')
  }
  const message = parts as FromScript
  if (!SHAPES[message[0]].every((fits, index) => fits(parts[index + 1]))) {
    throw new TypeError(`a part of its "${message[0]}" has the wrong type`)
  }
  if (message[0] === 'uncaught') message[1] = readThrown(message[1], packet)
  else if (message[0] === 'result' && !message[2]) message[3] = readThrown(message[3], packet)
  return message
}
