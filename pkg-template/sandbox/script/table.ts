import { Database, type Key } from '../../services/database.js'

/** The part of a {@link Database} that the sandbox uses. */
export type Table<T> = Pick<Database<T>, 'get' | 'entries' | 'update' | 'clear'>

/** Records that last as long as the process. They are replaced, never changed, so none is copied. */
class MemoryTable<T> implements Table<T> {
  readonly #records = new Map<string, [string[], T]>()

  async get(key: Key): Promise<T | undefined> {
    return this.#records.get(JSON.stringify(key))?.[1]
  }

  async entries(prefix: Key = []): Promise<[string[], T][]> {
    return this.#under(prefix)
  }

  async update(key: Key, change: (value: T | undefined) => T | undefined): Promise<void> {
    const id = JSON.stringify(key)
    const value = change(this.#records.get(id)?.[1])
    if (value === undefined) this.#records.delete(id)
    else this.#records.set(id, [[...key], value])
  }

  async clear(prefix: Key = []): Promise<void> {
    for (const [key] of this.#under(prefix)) this.#records.delete(JSON.stringify(key))
  }

  #under(prefix: Key): [string[], T][] {
    return [...this.#records.values()].filter(([key]) => prefix.every((part, index) => key[index] === part))
  }
}

/** A table in IndexedDB, or in memory where there is none, as in Node. */
export function openTable<T>(name: string, version: number): Table<T> {
  return 'indexedDB' in globalThis ? new Database<T>(name, version) : new MemoryTable<T>()
}
