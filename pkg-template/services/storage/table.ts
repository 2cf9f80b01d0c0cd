/** A record's key. Records that share their first parts can be listed and cleared together. */
export type Key = readonly string[]

/** A table's records, inside one transaction. Each reader names the type that it stored. */
export interface Records {
  get<T>(key: Key): Promise<T | undefined>
  /** The keys that start with `prefix`. */
  keys(prefix: Key): Promise<string[][]>
  /** The records whose keys start with `prefix`. */
  entries<T>(prefix: Key): Promise<[string[], T][]>
  put(key: Key, value: unknown): void
  delete(key: Key): void
  /** Deletes the records whose keys start with `prefix`. */
  clear(prefix: Key): void
}

/** The body of a transaction. It may wait for its records, and for nothing else. */
export type Work<Result> = (records: Records) => Result | Promise<Result>

/** Where records are kept. Transactions take effect in the order that they were asked for. */
export interface Table {
  read<Result>(work: Work<Result>): Promise<Result>
  /** Resolves once it is committed. If `work` throws, nothing changes. */
  write<Result>(work: Work<Result>): Promise<Result>
}
