import { Connection, databaseError, type Format } from './connection.js'
import { runIn, STORE } from './records.js'
import { PATIENCE, StallTimer } from './stall.js'
import type { Table, Work } from './table.js'

/** A table in IndexedDB. It opens on first use, and no other tab can make it wait for ever. */
export class IndexedTable implements Table {
  #connection?: Connection
  /** The transactions that have yet to get their turn, each with what fails it. */
  readonly #queued = new Map<IDBTransaction, (reason: Error) => void>()
  readonly #running = new Set<IDBTransaction>()
  readonly #timer = new StallTimer(() => this.#giveUp())

  constructor(private readonly format: Format) {}

  read<Result>(work: Work<Result>): Promise<Result> {
    return this.#transact('readonly', work)
  }

  write<Result>(work: Work<Result>): Promise<Result> {
    return this.#transact('readwrite', work)
  }

  /** Lets go of the connection once the work already asked for is done. The next use opens it again. */
  close(): void {
    this.#connection?.close()
    this.#connection = undefined
  }

  async #transact<Result>(mode: IDBTransactionMode, work: Work<Result>): Promise<Result> {
    const database = await this.#connect().whenOpen()
    const transaction = database.transaction(STORE, mode)
    try {
      return await new Promise((resolve, reject) => {
        this.#enqueue(transaction, reject)
        const result = runIn(transaction, work)
        result.catch(reject)
        transaction.oncomplete = () => resolve(result)
        transaction.onabort = () =>
          reject(databaseError(this.format.name, 'could not be read or written', transaction.error))
      })
    } finally {
      this.#queued.delete(transaction)
      this.#running.delete(transaction)
      this.#watch()
    }
  }

  #connect(): Connection {
    if (this.#connection) return this.#connection
    const connection = new Connection(this.format, () => {
      if (this.#connection === connection) this.#connection = undefined
    })
    return (this.#connection = connection)
  }

  #enqueue(transaction: IDBTransaction, reject: (reason: Error) => void): void {
    this.#queued.set(transaction, reject)
    if (this.#queued.size === 1) this.#watch()
    // No event says that a transaction has begun, but the answer to its first request does.
    transaction.objectStore(STORE).getKey([]).onsuccess = () => {
      this.#queued.delete(transaction)
      this.#running.add(transaction)
      this.#watch()
    }
  }

  /** A wait behind this table's own work is no stall, however long that takes. */
  #watch(): void {
    if (this.#queued.size > 0 && this.#running.size === 0) this.#timer.start(PATIENCE)
    else this.#timer.stop()
  }

  #giveUp(): void {
    for (const [transaction, reject] of this.#queued) {
      try {
        transaction.abort()
      } catch {
        // It has just ended, and its own event says how.
        continue
      }
      reject(databaseError(this.format.name, 'is kept busy by another tab: close that tab'))
    }
  }
}
