// What the browser or Node works out for a script's web globals. Each function only computes a value: none
// reaches the page, a file or the network.
import { isTextList } from '../../../common/values.js'
import { decode, encode, type Packet } from '../../script/codec.js'
import type { IntlKind } from '../web/intl-methods.js'
import { URL_PARTS, type UrlPart, type UrlParts } from '../web/url-parts.js'
import type { Locales } from './locale.js'

/** As in Chromium. The parts of a longer one could take far more memory than the script has. */
const MAX_URL_LENGTH = 2 * 1024 * 1024
const MAX_LIST_LENGTH = 100_000
const MAX_ARGUMENTS = 8
const MAX_RANDOM_BYTES = 65_536
/** Of decoders that are in the middle of a stream. Beyond it the oldest is dropped. */
const MAX_STREAMS = 1000

/** The functions, by name. */
export type PlatformFunctions = ReturnType<typeof createFunctions>

/** A function's value, or what it threw. */
export type PlatformAnswer = [ok: true, value: unknown] | [ok: false, name: string, message: string]

function short(text: string): string {
  if (text.length <= MAX_URL_LENGTH) return text
  throw new TypeError(`A URL or a query has at most ${MAX_URL_LENGTH} characters.`)
}

function partsOf(url: URL): UrlParts {
  return Object.fromEntries([...URL_PARTS, 'origin' as const].map((part) => [part, url[part]])) as UrlParts
}

function createFunctions(locales: Locales) {
  const timeOrigin = performance.now()
  const streams = new Map<number, TextDecoder>()
  return {
    /** In steps of 0.1 ms, as in a page that is not isolated. */
    now: () => Math.floor((performance.now() - timeOrigin) * 10) / 10,
    random: (length: number) => crypto.getRandomValues(new Uint8Array(Math.min(length, MAX_RANDOM_BYTES))),
    atob: (text: string) => atob(text),
    btoa: (text: string) => btoa(text),
    encodeText: (text: string) => new TextEncoder().encode(text),
    encodingOf: (label: string) => new TextDecoder(label).encoding,
    decodeText: (bytes: Uint8Array, encoding: string, fatal: boolean, ignoreBOM: boolean) =>
      new TextDecoder(encoding, { fatal, ignoreBOM }).decode(bytes),
    openStream(id: number, encoding: string, fatal: boolean, ignoreBOM: boolean): void {
      if (streams.size >= MAX_STREAMS) streams.delete(Number(streams.keys().next().value))
      streams.set(Number(id), new TextDecoder(encoding, { fatal, ignoreBOM }))
    },
    decodeStream(id: number, bytes: Uint8Array, stream: boolean): string {
      const decoder = streams.get(id)
      if (!decoder) throw new RangeError(`At most ${MAX_STREAMS} decoders can be in the middle of a stream.`)
      if (!stream) streams.delete(id)
      return decoder.decode(bytes, { stream })
    },
    parseUrl: (text: string, base?: string) =>
      partsOf(base === undefined ? new URL(short(text)) : new URL(short(text), short(base))),
    changeUrl(href: string, part: UrlPart, value: string): UrlParts {
      const url = new URL(short(href))
      if (URL_PARTS.includes(part)) url[part] = short(value)
      return partsOf(url)
    },
    parseQuery: (text: string) => [...new URLSearchParams(short(text))],
    writeQuery: (names: string[], values: string[]) =>
      String(new URLSearchParams(names.map((name, index) => [name, values[index]]))),
    intl: (kind: IntlKind, settings: string, method: string, ...args: unknown[]) =>
      locales.use(kind, settings, method, args),
    supportedLocales: (kind: IntlKind, settings: string) => locales.supported(kind, settings),
    canonicalLocales: (settings: string) => locales.canonical(settings),
    localize: (value: unknown, method: string, settings: string) => locales.localize(value, method, settings),
  }
}

/** Nothing nested, whose shared parts could take for ever to turn into text. */
function isFlat(value: unknown): boolean {
  if (Array.isArray(value)) return value.length <= MAX_LIST_LENGTH && isTextList(value)
  return typeof value !== 'object' || value === null || value instanceof Uint8Array || value instanceof Date
}

/** Answers one script's uses of the functions. A packet holds a function's name and then its arguments. */
export function createPlatform(locales: Locales): (request: Packet) => Packet {
  const functions = new Map<unknown, (...args: never[]) => unknown>(Object.entries(createFunctions(locales)))
  return ({ text, bytes }) => {
    try {
      const [name, ...args] = decode(text, bytes) as unknown[]
      const run = functions.get(name)
      if (!run || args.length > MAX_ARGUMENTS || !args.every(isFlat)) {
        throw new TypeError(`An argument has the wrong type, or lists more than ${MAX_LIST_LENGTH} items.`)
      }
      return encode([true, run(...(args as never[]))] satisfies PlatformAnswer)
    } catch (error) {
      const { name, message } = error as Error
      return encode([false, name, message] satisfies PlatformAnswer)
    }
  }
}
