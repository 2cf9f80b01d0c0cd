import { failure } from '../../host/errors.js'
import type { Key } from '../../services/database.js'
import { encode, type Packet } from './codec.js'
import { formatSize } from './limits.js'
import { openTable, type Table } from './table.js'

/** One script's entries. They share a record, so that one transaction checks the quota and writes. */
type Entries = Map<string, { value: unknown; size: number }>

/** What an entry is taken to cost beyond its key and value. */
const ENTRY_OVERHEAD = 32

let opened: Table<Entries> | undefined
const table = () => (opened ??= openTable('mortise-script-storage', 1))

function storedSize(key: string, { text, bytes }: Packet): number {
  return ENTRY_OVERHEAD + new TextEncoder().encode(key + text).length + (bytes?.byteLength ?? 0)
}

/** Deletes the storage of every script whose owner starts with `prefix`. */
export function clearStorage(prefix: Key): Promise<void> {
  return table().clear(prefix)
}

/** The services behind `mortise.storage`. `owner` comes from the host, never from the script. */
export function storageServices(plugin: string, owner: Key, quota: number) {
  const edit = (change: (entries: Entries) => unknown) =>
    table().update(owner, (before) => {
      const entries: Entries = new Map(before)
      change(entries)
      return entries.size > 0 ? entries : undefined
    })

  function put(entries: Entries, key: string, value: unknown): void {
    const size = storedSize(key, encode(value))
    const grows = size > (entries.get(key)?.size ?? 0)
    entries.set(key, { value, size })
    const total = [...entries.values()].reduce((sum, entry) => sum + entry.size, 0)
    if (total <= quota || !grows) return
    throw failure(
      'LIMIT_EXCEEDED',
      `The storage of "${plugin}" is full: this value would bring it to ${formatSize(total)} of ` +
        `${formatSize(quota)} (limits.storage). Nothing was changed.`,
    )
  }

  return {
    'storage.get': async (key: string) => (await table().get(owner))?.get(key)?.value,
    'storage.keys': async () => [...((await table().get(owner))?.keys() ?? [])],
    'storage.set': (key: string, value: unknown) => edit((entries) => put(entries, key, value)),
    'storage.delete': (key: string) => edit((entries) => entries.delete(key)),
    'storage.clear': () => edit((entries) => entries.clear()),
  }
}
