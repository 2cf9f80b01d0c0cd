import { IndexedTable } from './storage/indexed-table.js'
import type { Key } from './storage/table.js'

/** Turns a record of an earlier format version into one of the current version. It must not wait. */
export type Migrate<T> = (value: unknown, fromVersion: number, key: Key) => T

/**
 * One table of records in IndexedDB, with a format version. It opens on first use.
 * A write resolves once it is committed. Data of a later version is refused and left as it is.
 */
export class Database<T> {
  readonly #table: IndexedTable

  /**
   * @param name The IndexedDB database.
   * @param version The format of the records, from 1.
   * @param migrate Applied to each record of an earlier version. If it throws, nothing changes.
   */
  constructor(
    readonly name: string,
    readonly version: number,
    migrate?: Migrate<T>,
  ) {
    this.#table = new IndexedTable({
      name,
      version,
      async upgrade(records, fromVersion) {
        for (const key of await records.keys([])) {
          if (!migrate) throw new Error('no migration is known')
          records.put(key, migrate(await records.get(key), fromVersion, key))
        }
      },
    })
  }

  /** @internal Frameworks wrap only plain objects in proxies, on which private fields would fail. */
  get [Symbol.toStringTag](): string {
    return 'Database'
  }

  /** The record under `key`, if there is one. */
  get(key: Key): Promise<T | undefined> {
    return this.#table.read((records) => records.get<T>(key))
  }

  /** The records whose keys start with `prefix`, in key order. */
  entries(prefix: Key = []): Promise<[string[], T][]> {
    return this.#table.read((records) => records.entries<T>(prefix))
  }

  /** Stores `value` under `key`. */
  set(key: Key, value: T): Promise<void> {
    return this.#table.write((records) => records.put(key, value))
  }

  /**
   * Replaces a record with `change(record)` in one transaction, so that two tabs lose no update.
   * Returning `undefined` deletes the record, and throwing leaves it as it was.
   */
  update(key: Key, change: (value: T | undefined) => T | undefined): Promise<void> {
    return this.#table.write(async (records) => {
      const value = change(await records.get<T>(key))
      if (value === undefined) records.delete(key)
      else records.put(key, value)
    })
  }

  /** Deletes the record under `key`. */
  delete(key: Key): Promise<void> {
    return this.#table.write((records) => records.delete(key))
  }

  /** Deletes the records whose keys start with `prefix`. */
  clear(prefix: Key = []): Promise<void> {
    return this.#table.write((records) => records.clear(prefix))
  }

  /** Lets go of the connection once the work already asked for is done. The next use opens it again. */
  close(): void {
    this.#table.close()
  }
}
