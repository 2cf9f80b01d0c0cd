// The web globals' way out of QuickJS.
import type { decode, encode } from '../../script/codec.js'
import type { Channel } from '../guest/channel.js'
import type { Invoke } from '../guest/namespaces.js'
import type { PlatformAnswer, PlatformFunctions } from '../machine/platform.js'
import { DOMException } from './exception.js'

/** What the prelude lends to the web globals. */
export interface Host {
  platform: Invoke
  /** Apart from `platform`, since a sort calls it so often. */
  compare(settings: string, left: string, right: string): number
  channel: Channel
  encode: typeof encode
  decode: typeof decode
  setTimeout(callback: () => void, delay: number): number
}

/** Set once, before any global is used. */
export let host: Host

export function connect(given: Host): void {
  host = given
}

/** An error of the class that a page would throw under this name. */
export function errorNamed(name: string, message: string): Error {
  if (name === 'TypeError') return new TypeError(message)
  return name === 'RangeError' ? new RangeError(message) : new DOMException(message, name)
}

/** Has the browser or Node work something out, at once. */
export function ask<Name extends keyof PlatformFunctions>(
  name: Name,
  ...args: Parameters<PlatformFunctions[Name]>
): ReturnType<PlatformFunctions[Name]> {
  const { text, bytes } = host.encode([name, ...args])
  const answer = host.decode(...(bytes ? host.platform(text, bytes) : host.platform(text))) as PlatformAnswer
  if (!answer[0]) throw errorNamed(answer[1], answer[2])
  return answer[1] as ReturnType<PlatformFunctions[Name]>
}
