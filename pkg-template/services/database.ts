/** A record's key. Records that share their first parts can be listed and cleared together. */
export type Key = readonly string[]

/** Turns a record of an earlier format version into one of the current version. It must not wait. */
export type Migrate<T> = (value: unknown, fromVersion: number, key: Key) => T

const RECORDS = 'records'

/**
 * One table of records in IndexedDB, with a format version. It opens on first use.
 * A write resolves once it is committed. Data of a later version is refused and left as it is.
 */
export class Database<T> {
  readonly #migrate?: Migrate<T>
  #connection?: Promise<IDBDatabase>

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
    this.#migrate = migrate
  }

  /** @internal Frameworks wrap only plain objects in proxies, on which private fields would fail. */
  get [Symbol.toStringTag](): string {
    return 'Database'
  }

  /** The record under `key`, if there is one. */
  get(key: Key): Promise<T | undefined> {
    return this.#transact('readonly', (records) => {
      const request = records.get([...key])
      return () => request.result
    })
  }

  /** The records whose keys start with `prefix`, in key order. */
  entries(prefix: Key = []): Promise<[string[], T][]> {
    return this.#transact('readonly', (records) => {
      const keys = records.getAllKeys(under(prefix))
      const values = records.getAll(under(prefix))
      return () => keys.result.map((key, index): [string[], T] => [key as string[], values.result[index]])
    })
  }

  /** Stores `value` under `key`. */
  set(key: Key, value: T): Promise<void> {
    return this.#transact('readwrite', (records) => void records.put(value, [...key]))
  }

  /**
   * Replaces a record with `change(record)` in one transaction, so that two tabs lose no update.
   * Returning `undefined` deletes the record, and throwing leaves it as it was.
   */
  update(key: Key, change: (value: T | undefined) => T | undefined): Promise<void> {
    return this.#transact('readwrite', (records, guard) => {
      const request = records.get([...key])
      request.onsuccess = guard(() => {
        const value = change(request.result)
        if (value === undefined) records.delete([...key])
        else records.put(value, [...key])
      })
    })
  }

  /** Deletes the record under `key`. */
  delete(key: Key): Promise<void> {
    return this.#transact('readwrite', (records) => void records.delete([...key]))
  }

  /** Deletes the records whose keys start with `prefix`. */
  clear(prefix: Key = []): Promise<void> {
    return this.#transact('readwrite', (records) => void records.delete(under(prefix)))
  }

  /** Lets go of the connection once the work already asked for is done. The next use opens it again. */
  close(): void {
    // A failure to open has already reached whoever used the database.
    this.#connection?.then(
      (connection) => connection.close(),
      () => {},
    )
    this.#connection = undefined
  }

  /** Runs `start` in a transaction. The function that it may return reads the result after the commit. */
  async #transact<R = void>(
    mode: IDBTransactionMode,
    start: (records: IDBObjectStore, guard: Guard) => (() => R) | void,
  ): Promise<R> {
    const transaction = (await this.#connect()).transaction(RECORDS, mode)
    return new Promise((resolve, reject) => {
      transaction.onabort = () => reject(this.#failure('could not be read or written', transaction.error))
      const result = start(transaction.objectStore(RECORDS), guardOf(transaction, reject))
      transaction.oncomplete = () => resolve(result?.() as R)
    })
  }

  #connect(): Promise<IDBDatabase> {
    if (this.#connection) return this.#connection
    const forget = () => {
      if (this.#connection === opening) this.#connection = undefined
    }
    const opening = this.#open(forget)
    opening.catch(forget)
    return (this.#connection = opening)
  }

  #open(onClosed: () => void): Promise<IDBDatabase> {
    return new Promise((resolve, reject) => {
      if (typeof indexedDB === 'undefined') throw this.#failure('needs IndexedDB, which is missing here')
      const request = indexedDB.open(this.name, this.version)
      request.onupgradeneeded = ({ oldVersion }) => {
        if (oldVersion === 0) request.result.createObjectStore(RECORDS)
        else this.#upgrade(request.transaction!, oldVersion, reject)
      }
      request.onblocked = () => reject(this.#failure('is held open by another tab: close that tab'))
      request.onerror = () =>
        reject(
          request.error?.name === 'VersionError'
            ? this.#failure(
                `was written in a format later than version ${this.version}, and is left untouched: update the application`,
              )
            : this.#failure('could not be opened', request.error),
        )
      request.onsuccess = () => {
        const connection = request.result
        connection.onclose = onClosed
        // Step aside for a tab that runs a later version.
        connection.onversionchange = () => {
          connection.close()
          onClosed()
        }
        resolve(connection)
      }
    })
  }

  #upgrade(transaction: IDBTransaction, fromVersion: number, reject: (reason: unknown) => void): void {
    const guard = guardOf(transaction, (cause) =>
      reject(this.#failure(`could not be converted from version ${fromVersion}`, cause)),
    )
    const request = transaction.objectStore(RECORDS).openCursor()
    request.onsuccess = guard(() => {
      const cursor = request.result
      if (!cursor) return
      if (!this.#migrate) throw new Error('no migration is known')
      cursor.update(this.#migrate(cursor.value, fromVersion, cursor.key as string[]))
      cursor.continue()
    })
  }

  #failure(problem: string, cause?: unknown): Error {
    const detail = cause instanceof Error ? `: ${cause.message || cause.name}` : ''
    return new Error(`The database "${this.name}" ${problem}${detail}.`, { cause })
  }
}

/** Wraps a step of a transaction so that a throw rolls it back and is reported, not left uncaught. */
type Guard = (step: () => void) => () => void

function guardOf(transaction: IDBTransaction, reject: (reason: unknown) => void): Guard {
  return (step) => () => {
    try {
      step()
    } catch (error) {
      reject(error)
      transaction.abort()
    }
  }
}

/** Arrays sort after all strings, so `[...prefix, []]` bounds every key that starts with `prefix`. */
function under(prefix: Key): IDBKeyRange {
  return IDBKeyRange.bound([...prefix], [...prefix, []])
}
