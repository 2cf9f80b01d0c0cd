import { Pairs, readPairs, type Pair } from './pairs.js'

const keyOf = (name: unknown) => String(name).toLowerCase()

/** Names and values are checked as a request is sent. */
export class Headers extends Pairs {
  readonly #values = new Map<string, string>()

  constructor(source: object = {}) {
    super()
    for (const [name, value] of readPairs(source)) this.append(name, value)
  }

  get [Symbol.toStringTag](): string {
    return 'Headers'
  }

  get(name: unknown): string | null {
    return this.#values.get(keyOf(name)) ?? null
  }

  has(name: unknown): boolean {
    return this.#values.has(keyOf(name))
  }

  set(name: unknown, value: unknown): void {
    this.#values.set(keyOf(name), String(value).trim())
  }

  append(name: unknown, value: unknown): void {
    this.set(name, this.has(name) ? `${this.get(name)}, ${String(value).trim()}` : value)
  }

  delete(name: unknown): void {
    this.#values.delete(keyOf(name))
  }

  entries(): IterableIterator<Pair> {
    return [...this.#values].toSorted(([left], [right]) => (left < right ? -1 : 1)).values()
  }
}
