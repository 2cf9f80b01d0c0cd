// The platform's `Intl`, for a script. `settings` is always the JSON of `[locales, options]`.
import { INTL_METHODS, type IntlKind } from '../web/intl-methods.js'

const MAX_SETTINGS = 2000
const MAX_CACHED = 100

const LOCALE_METHODS = [
  'toLocaleString',
  'toLocaleDateString',
  'toLocaleTimeString',
  'toLocaleLowerCase',
  'toLocaleUpperCase',
]

function readSettings(settings: string): [locales: string[] | undefined, options: object | undefined] {
  if (settings.length > MAX_SETTINGS) {
    throw new RangeError(`Locales and options may take ${MAX_SETTINGS} characters at most.`)
  }
  const [locales, options] = JSON.parse(settings)
  return [locales ?? undefined, options ?? undefined]
}

function classOf(kind: IntlKind) {
  if (!Object.hasOwn(INTL_METHODS, kind)) throw new TypeError('There is no such part of Intl.')
  return Intl[kind] as typeof Intl.Collator
}

/** One script's formatters, which are slow to make. */
export class Locales {
  readonly #cache = new Map<string, Intl.Collator>()
  /** A sort uses the same one throughout. */
  #last?: { settings: string; collator: Intl.Collator }

  compare(settings: string, left: string, right: string): number {
    if (this.#last?.settings !== settings)
      this.#last = { settings, collator: this.#formatter('Collator', settings) }
    return this.#last.collator.compare(left, right)
  }

  use(kind: IntlKind, settings: string, method: string, args: unknown[]): unknown {
    const formatter = this.#formatter(kind, settings)
    const methods: readonly string[] = INTL_METHODS[kind]
    if (method !== 'resolvedOptions' && !methods.includes(method))
      throw new TypeError('There is no such method.')
    return Reflect.apply(Reflect.get(formatter, method), formatter, args)
  }

  supported(kind: IntlKind, settings: string): string[] {
    return classOf(kind).supportedLocalesOf(readSettings(settings)[0] ?? [])
  }

  canonical(settings: string): string[] {
    return Intl.getCanonicalLocales(readSettings(settings)[0])
  }

  /** Calls a method such as `toLocaleDateString`. */
  localize(value: unknown, method: string, settings: string): string {
    if (!LOCALE_METHODS.includes(method) || Array.isArray(value) || ArrayBuffer.isView(value)) {
      throw new TypeError('There is no such method.')
    }
    return Reflect.apply(Reflect.get(Object(value), method), value, readSettings(settings))
  }

  #formatter(kind: IntlKind, settings: string): Intl.Collator {
    const known = this.#cache.get(kind + settings)
    if (known) return known
    const formatter = new (classOf(kind))(...readSettings(settings))
    if (this.#cache.size >= MAX_CACHED) this.#cache.clear()
    this.#cache.set(kind + settings, formatter)
    return formatter
  }
}
