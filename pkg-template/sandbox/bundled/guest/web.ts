// Stand-ins that load the web's globals on first use, so that a script which needs none does not wait for them.
import type { Web } from '../web/index.js'

type Name = keyof Web['globals']

const NAMES: Name[] = [
  'AbortController',
  'AbortSignal',
  'CustomEvent',
  'DOMException',
  'Event',
  'EventTarget',
  'Intl',
  'TextDecoder',
  'TextEncoder',
  'URL',
  'URLSearchParams',
  'atob',
  'btoa',
  'crypto',
  'performance',
  'structuredClone',
]
const NETWORK_NAMES: Name[] = ['fetch', 'Headers']

function define(target: object, name: string, value: unknown): void {
  Object.defineProperty(target, name, { value, writable: true, configurable: true })
}

/** QuickJS has these methods, but ignores the locale. */
function addLocaleMethods(web: () => Web): void {
  function replace(prototype: object, method: string, read: (self: unknown) => unknown): void {
    define(prototype, method, function (this: unknown, locales?: unknown, options?: unknown) {
      return web().localize(read(this), method, locales, options)
    })
  }
  replace(Number.prototype, 'toLocaleString', Number)
  replace(BigInt.prototype, 'toLocaleString', (self) => BigInt(self as bigint))
  for (const method of ['toLocaleLowerCase', 'toLocaleUpperCase']) replace(String.prototype, method, String)
  for (const method of ['toLocaleString', 'toLocaleDateString', 'toLocaleTimeString']) {
    replace(Date.prototype, method, (self) => new Date(Number(self)))
  }
  define(
    String.prototype,
    'localeCompare',
    function (this: unknown, other: unknown, locales?: unknown, options?: unknown) {
      return web().localeCompare(`${this}`, `${other}`, locales, options)
    },
  )
}

/** Adds the globals. `fetch` is there only for a script that has declared a domain. */
export function addWebGlobals(load: () => Web, hasNetwork: boolean): void {
  let loaded: Web | undefined
  const web = () => (loaded ??= load())
  for (const name of hasNetwork ? [...NAMES, ...NETWORK_NAMES] : NAMES) {
    Object.defineProperty(globalThis, name, {
      configurable: true,
      get: () => web().globals[name],
      set(value: unknown) {
        define(globalThis, name, value)
      },
    })
  }
  define(globalThis, 'self', globalThis)
  addLocaleMethods(web)
}
