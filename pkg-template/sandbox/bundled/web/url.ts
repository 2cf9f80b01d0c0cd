import { ask } from './host.js'
import { Pairs, readPairs, type Pair } from './pairs.js'
import { URL_PARTS, type UrlParts } from './url-parts.js'

/** The keys by which a URL and its `searchParams` keep each other up to date. */
const onChange = Symbol('onChange')
const load = Symbol('load')

const matching = (name: unknown, value?: unknown) => (pair: Pair) =>
  pair[0] === String(name) && (value === undefined || pair[1] === String(value))

export class URLSearchParams extends Pairs {
  #pairs: Pair[] = [];
  declare [onChange]?: () => void

  constructor(source: unknown = '') {
    super()
    if (typeof source === 'object' && source !== null) this.#pairs = readPairs(source)
    else this[load](String(source ?? ''))
  }

  get [Symbol.toStringTag](): string {
    return 'URLSearchParams'
  }

  get size(): number {
    return this.#pairs.length
  }

  get(name: unknown): string | null {
    return this.#pairs.find(matching(name))?.[1] ?? null
  }

  getAll(name: unknown): string[] {
    return this.#pairs.filter(matching(name)).map(([, value]) => value)
  }

  has(name: unknown, value?: unknown): boolean {
    return this.#pairs.some(matching(name, value))
  }

  append(name: unknown, value: unknown): void {
    this.#pairs.push([String(name), String(value)])
    this[onChange]?.()
  }

  set(name: unknown, value: unknown): void {
    const isNamed = matching(name)
    const first = this.#pairs.find(isNamed)
    if (!first) return this.append(name, value)
    first[1] = String(value)
    this.#replace(this.#pairs.filter((pair) => pair === first || !isNamed(pair)))
  }

  delete(name: unknown, value?: unknown): void {
    const isDeleted = matching(name, value)
    this.#replace(this.#pairs.filter((pair) => !isDeleted(pair)))
  }

  sort(): void {
    this.#replace(this.#pairs.toSorted(([left], [right]) => Number(left > right) - Number(left < right)))
  }

  *entries(): IterableIterator<Pair> {
    for (let index = 0; index < this.#pairs.length; index++) yield [...this.#pairs[index]]
  }

  override toString(): string {
    return ask('writeQuery', [...this.keys()], [...this.values()])
  }

  [load](query: string): void {
    this.#pairs = query ? ask('parseQuery', query) : []
  }

  #replace(pairs: Pair[]): void {
    this.#pairs = pairs
    this[onChange]?.()
  }
}

export class URL {
  #parts: UrlParts
  #params?: URLSearchParams

  static {
    for (const part of URL_PARTS) {
      Object.defineProperty(this.prototype, part, {
        configurable: true,
        enumerable: true,
        get(this: URL) {
          return this.#parts[part]
        },
        set(this: URL, value: unknown) {
          this.#parts = ask('changeUrl', this.#parts.href, part, String(value))
          this.#params?.[load](this.#parts.search)
        },
      })
    }
  }

  constructor(address: unknown, base?: unknown) {
    this.#parts = ask('parseUrl', String(address), base === undefined ? base : String(base))
  }

  static parse(address: unknown, base?: unknown): URL | null {
    try {
      return new URL(address, base)
    } catch (error) {
      if (error instanceof TypeError) return null
      throw error
    }
  }

  static canParse(address: unknown, base?: unknown): boolean {
    return URL.parse(address, base) !== null
  }

  get [Symbol.toStringTag](): string {
    return 'URL'
  }

  get origin(): string {
    return this.#parts.origin
  }

  get searchParams(): URLSearchParams {
    if (this.#params) return this.#params
    const params = (this.#params = new URLSearchParams(this.#parts.search))
    const write = () => (this.#parts = ask('changeUrl', this.#parts.href, 'search', String(params)))
    return Object.defineProperty(params, onChange, { value: write })
  }

  toString(): string {
    return this.#parts.href
  }

  toJSON(): string {
    return this.#parts.href
  }
}
