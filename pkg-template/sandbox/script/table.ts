import type { Format } from '../../services/storage/connection.js'
import { IndexedTable } from '../../services/storage/indexed-table.js'
import { MemoryTable } from '../../services/storage/memory-table.js'
import type { Table } from '../../services/storage/table.js'

/** A table in IndexedDB, or in memory where there is none, as in Node. */
export function openTable(format: Format): Table {
  return 'indexedDB' in globalThis ? new IndexedTable(format) : new MemoryTable()
}
