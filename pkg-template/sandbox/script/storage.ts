import { failure } from '../../common/errors.js'
import { Entries, splitRecords, type Entry } from '../../services/storage/entries.js'
import type { Key, Table } from '../../services/storage/table.js'
import { encode } from './codec.js'
import { formatSize } from './limits.js'
import { openTable } from './table.js'

/** One script's stored data. */
export interface Storage {
  get(key: string): Promise<unknown>
  keys(): Promise<string[]>
  /** `checkGrowth` may throw to refuse a write that makes the total grow. */
  set(key: string, entry: Entry, checkGrowth: (total: number) => void): Promise<void>
  delete(key: string): Promise<void>
  clear(): Promise<void>
}

/** What an entry is taken to cost beyond its key and value. */
const ENTRY_OVERHEAD = 32

let opened: Table | undefined

/** The table of all scripts. Version 2: the `Entries` of each owner. */
export function storageTable(): Table {
  return (opened ??= openTable({
    name: 'mortise-script-storage',
    version: 2,
    upgrade: (records) => splitRecords(records, (_, entry: Entry) => entry),
  }))
}

/** Deletes the storage of every script whose owner starts with `prefix`. */
export function clearStorage(prefix: Key): Promise<void> {
  return storageTable().write((records) => records.clear(prefix))
}

/** The storage of `owner`, which comes from the host and never from the script. */
export function storageOf(owner: Key, table = storageTable()): Storage {
  const read = <T>(use: (entries: Entries) => T) => table.read((records) => use(new Entries(records, owner)))
  const write = (use: (entries: Entries) => void | Promise<void>) =>
    table.write((records) => use(new Entries(records, owner)))
  return {
    get: (key) => read((entries) => entries.get(key)),
    keys: async () => [...(await read((entries) => entries.sizes())).keys()],
    set: (key, entry, checkGrowth) => write((entries) => entries.set(key, entry, checkGrowth)),
    delete: (key) => write((entries) => entries.delete(key)),
    clear: () => write((entries) => entries.clear()),
  }
}

function toEntry(key: string, value: unknown): Entry {
  const { text, bytes } = encode(value)
  const size = ENTRY_OVERHEAD + new TextEncoder().encode(key + text).length + (bytes?.byteLength ?? 0)
  return { value, size }
}

/** The services behind `mortise.storage`. */
export function storageServices(plugin: string, storage: Storage, quota: number) {
  function checkGrowth(total: number): void {
    if (total <= quota) return
    throw failure(
      'LIMIT_EXCEEDED',
      `The storage of "${plugin}" is full: this value would bring it to ${formatSize(total)} of ` +
        `${formatSize(quota)} (limits.storage). Nothing was changed.`,
    )
  }

  return {
    'storage.get': (key: string) => storage.get(key),
    'storage.keys': () => storage.keys(),
    'storage.set': (key: string, value: unknown) => storage.set(key, toEntry(key, value), checkGrowth),
    'storage.delete': (key: string) => storage.delete(key),
    'storage.clear': () => storage.clear(),
  }
}
