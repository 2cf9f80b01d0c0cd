// Named values under a quota, as config and script storage keep them. In format version 2, an owner has:
//
//   [...owner]                   its `Totals`
//   [...owner, 'about', name]    an `About` for each value
//   [...owner, 'value', name]    each value
//
// So a write reads and writes only its own value, and listing the names reads no value at all.
import type { Key, Records } from './table.js'

/** A value, and what it counts for in its owner's quota. */
export interface Entry {
  value: unknown
  size: number
}

interface Totals {
  size: number
  count: number
  /** The place of the next new name. */
  next: number
}

interface About {
  size: number
  /** Names are listed in the order that they were first set. */
  place: number
}

const NOTHING: Totals = { size: 0, count: 0, next: 0 }

/** One owner's entries, inside one transaction. */
export class Entries {
  constructor(
    private readonly records: Records,
    private readonly owner: Key,
  ) {}

  get(name: string): Promise<unknown> {
    return this.records.get([...this.owner, 'value', name])
  }

  /** The size of each entry, by name, oldest first. */
  async sizes(): Promise<Map<string, number>> {
    const all = await this.records.entries<About>([...this.owner, 'about'])
    all.sort(([, a], [, b]) => a.place - b.place)
    return new Map(all.map(([key, { size }]) => [key[key.length - 1], size]))
  }

  /** Stores an entry. If that makes the owner's total grow, `checkGrowth` may throw to refuse it. */
  async set(name: string, { value, size }: Entry, checkGrowth?: (total: number) => void): Promise<void> {
    const [totals, old] = await this.#lookUp(name)
    const total = totals.size - (old?.size ?? 0) + size
    // An owner that is over a lowered quota may still shrink.
    if (total > totals.size) checkGrowth?.(total)
    const added = old ? 0 : 1
    this.#put(name, value, { size, place: old?.place ?? totals.next })
    this.#putTotals({ size: total, count: totals.count + added, next: totals.next + added })
  }

  async delete(name: string): Promise<void> {
    const [totals, old] = await this.#lookUp(name)
    if (!old) return
    this.records.delete([...this.owner, 'about', name])
    this.records.delete([...this.owner, 'value', name])
    this.#putTotals({ ...totals, size: totals.size - old.size, count: totals.count - 1 })
  }

  clear(): void {
    this.records.clear(this.owner)
  }

  /** Puts `entries` in place of all that the owner has. */
  replace(entries: Iterable<[name: string, entry: Entry]>): void {
    this.clear()
    let total = 0
    let count = 0
    for (const [name, { value, size }] of entries) {
      this.#put(name, value, { size, place: count++ })
      total += size
    }
    this.#putTotals({ size: total, count, next: count })
  }

  async #lookUp(name: string): Promise<[Totals, About | undefined]> {
    const [totals = NOTHING, about] = await Promise.all([
      this.records.get<Totals>(this.owner),
      this.records.get<About>([...this.owner, 'about', name]),
    ])
    return [totals, about]
  }

  #put(name: string, value: unknown, about: About): void {
    this.records.put([...this.owner, 'about', name], about)
    this.records.put([...this.owner, 'value', name], value)
  }

  #putTotals(totals: Totals): void {
    if (totals.count > 0) this.records.put(this.owner, totals)
    else this.records.delete(this.owner)
  }
}

/** Converts format version 1, in which each owner had one record: a map from names to what `toEntry` takes. */
export async function splitRecords<Old>(
  records: Records,
  toEntry: (name: string, old: Old) => Entry,
): Promise<void> {
  for (const owner of await records.keys([])) {
    const whole = (await records.get<Map<string, Old>>(owner)) ?? new Map<string, Old>()
    new Entries(records, owner).replace(Array.from(whole, ([name, old]) => [name, toEntry(name, old)]))
  }
}
