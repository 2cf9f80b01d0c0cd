/** A name and its value. */
export type Pair = [name: string, value: string]

/** The pairs in a list of pairs or in a record, as `URLSearchParams` and `Headers` take them. */
export function readPairs(source: object): Pair[] {
  const items = Symbol.iterator in source ? (source as Iterable<Iterable<unknown>>) : Object.entries(source)
  return Array.from(items, (item) => {
    const pair = [...item]
    if (pair.length !== 2) throw new TypeError('Each item must be a pair of a name and a value.')
    return [String(pair[0]), String(pair[1])]
  })
}

/** The ways to walk a list of pairs. */
export abstract class Pairs {
  abstract entries(): IterableIterator<Pair>

  [Symbol.iterator](): IterableIterator<Pair> {
    return this.entries()
  }

  *keys(): IterableIterator<string> {
    for (const [name] of this.entries()) yield name
  }

  *values(): IterableIterator<string> {
    for (const [, value] of this.entries()) yield value
  }

  forEach(visit: (value: string, name: string, all: this) => void, thisArg?: unknown): void {
    for (const [name, value] of this.entries()) visit.call(thisArg, value, name, this)
  }
}
