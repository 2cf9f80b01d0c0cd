import { runIn, STORE } from './records.js'
import { PATIENCE, StallTimer } from './stall.js'
import type { Records } from './table.js'

/** A database, and the format of its records. */
export interface Format {
  name: string
  /** From 1. */
  version: number
  /** Converts the records of an earlier version. If it throws, nothing changes. */
  upgrade?(records: Records, fromVersion: number): Promise<void>
}

/** The wait for a tab that is known to be in the way: enough for one that is finishing a write. */
const GRACE = 1000

/** An error that names the database. */
export function databaseError(name: string, problem: string, cause?: unknown): Error {
  const detail = cause instanceof Error ? `: ${cause.message || cause.name}` : ''
  return new Error(`The database "${name}" ${problem}${detail}.`, { cause })
}

/** One request to open a database. A request cannot be withdrawn, so it outlasts those who tire of it. */
export class Connection {
  readonly #opened: Promise<IDBDatabase>
  readonly #timer = new StallTimer(() => this.#giveUp())
  /** Shared by those who wait, which keeps them in order. */
  #wait?: Promise<IDBDatabase>
  #rejectWait?: (reason: Error) => void
  #state: 'asked' | 'held up' | 'under way' = 'asked'

  /** @param onEnded Hears that this connection will serve no more. */
  constructor(
    private readonly format: Format,
    onEnded: () => void,
  ) {
    this.#opened = this.#open(onEnded)
    this.#opened.catch(onEnded).then(() => this.#proceed())
  }

  /** The open database. It rejects if another tab keeps it from opening, and may be asked again. */
  whenOpen(): Promise<IDBDatabase> {
    return (this.#wait ??= new Promise((resolve, reject) => {
      this.#rejectWait = reject
      this.#opened.then(resolve, reject)
      // A request that is queued behind another tab's gets no event at all.
      if (this.#state !== 'under way') this.#timer.start(this.#state === 'asked' ? PATIENCE : GRACE)
    }))
  }

  /** Closes the database, after those who wait for it have had it. */
  close(): void {
    Promise.resolve(this.#wait)
      .catch(() => {})
      .then(() => this.#opened)
      .then((database) => database.close())
      // A failure to open has already reached whoever used the database.
      .catch(() => {})
  }

  #open(onEnded: () => void): Promise<IDBDatabase> {
    const { name, version, upgrade } = this.format
    return new Promise((resolve, reject) => {
      const fail = (problem: string, cause?: unknown) => reject(databaseError(name, problem, cause))
      if (typeof indexedDB === 'undefined') return fail('needs IndexedDB, which is missing here')
      const request = indexedDB.open(name, version)
      request.onblocked = () => {
        this.#state = 'held up'
        this.#timer.start(GRACE)
      }
      request.onupgradeneeded = ({ oldVersion }) => {
        this.#proceed()
        if (oldVersion === 0) {
          request.result.createObjectStore(STORE)
        } else if (request.transaction) {
          runIn(request.transaction, (records) => upgrade?.(records, oldVersion)).catch((cause) =>
            fail(`could not be converted from version ${oldVersion}`, cause),
          )
        }
      }
      request.onerror = () => {
        if (request.error?.name !== 'VersionError') return fail('could not be opened', request.error)
        fail(
          `was written in a format later than version ${version}, and is left untouched: update the application`,
        )
      }
      request.onsuccess = () => {
        const database = request.result
        database.onclose = onEnded
        // Step aside for a tab that runs a later version.
        database.onversionchange = () => {
          database.close()
          onEnded()
        }
        resolve(database)
      }
    })
  }

  /** Nothing is in the way any more. A conversion takes as long as it needs. */
  #proceed(): void {
    this.#state = 'under way'
    this.#timer.stop()
  }

  #giveUp(): void {
    this.#state = 'held up'
    this.#wait = undefined
    this.#rejectWait?.(databaseError(this.format.name, 'is held open by another tab: close that tab'))
  }
}
