import { ask, host } from './host.js'
import { INTL_METHODS, type IntlKind } from './intl-methods.js'

const NO_SETTINGS = '[]'

function settingsOf(locales?: unknown, options?: unknown): string {
  return locales === undefined && options === undefined ? NO_SETTINGS : JSON.stringify([locales, options])
}

/** An argument in a form that can leave QuickJS. */
function flatten(value: unknown): unknown {
  if (typeof value !== 'object' || value === null || value instanceof Date) return value
  return Symbol.iterator in value ? Array.from(value as Iterable<unknown>) : Number(value)
}

function compare(settings: string, left: string, right: string): number {
  // The quick way would end a text at a zero, and does not say why it fails.
  const order = (left + right).includes('\0') ? NaN : host.compare(settings, left, right)
  return Number.isNaN(order) ? Number(ask('intl', 'Collator', settings, 'compare', left, right)) : order
}

function createClass(kind: IntlKind) {
  /** Not a `class`, since the older ones are also called without `new`. */
  function Formatter(this: object | undefined, locales?: unknown, options?: unknown): object {
    const formatter: object = new.target ? (this ?? {}) : Object.create(Formatter.prototype)
    const settings = settingsOf(locales, options)
    const resolved = ask('intl', kind, settings, 'resolvedOptions') as object
    // Each method is bound, as `format` and `compare` are passed around on their own.
    const add = (name: string, value: unknown) =>
      Object.defineProperty(formatter, name, { value, writable: true, configurable: true })
    for (const method of INTL_METHODS[kind]) {
      if (method === 'compare')
        add(method, (left: unknown, right: unknown) => compare(settings, `${left}`, `${right}`))
      else
        add(method, (...args: unknown[]) =>
          ask('intl', kind, settings, method, ...args.slice(0, arityOf(kind, method)).map(flatten)),
        )
    }
    return add('resolvedOptions', () => ({ ...resolved }))
  }
  const supportedLocalesOf = (locales: unknown) => ask('supportedLocales', kind, settingsOf(locales))
  return Object.assign(Object.defineProperty(Formatter, 'name', { value: kind }), { supportedLocalesOf })
}

/** Further arguments are left out: `list.map(format)` would send the whole list for each item. */
function arityOf(kind: IntlKind, method: string): number {
  return kind === 'RelativeTimeFormat' || method.includes('Range') ? 2 : 1
}

export const Intl = {
  ...Object.fromEntries((Object.keys(INTL_METHODS) as IntlKind[]).map((kind) => [kind, createClass(kind)])),
  getCanonicalLocales: (locales: unknown) => ask('canonicalLocales', settingsOf(locales)),
}

/** `String.prototype.localeCompare`. */
export function localeCompare(left: string, right: string, locales: unknown, options: unknown): number {
  return compare(settingsOf(locales, options), left, right)
}

/** A method such as `toLocaleString`. */
export function localize(value: unknown, method: string, locales: unknown, options: unknown): string {
  return ask('localize', value, method, settingsOf(locales, options))
}
