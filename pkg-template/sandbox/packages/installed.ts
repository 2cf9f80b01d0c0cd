// The installed packages, which all tabs of an origin share.
import { failure } from '../../common/errors.js'
import { withLock } from '../../dom/tabs.js'
import type { Table } from '../../services/storage/table.js'
import { openTable } from '../script/table.js'
import type { StoredPackage } from './types.js'

/** The database. Version 1: under `[id]`, a `StoredPackage`. Records without `key` and `storageId` are unsigned packages. */
export const PACKAGES = 'mortise-packages'

let opened: Table | undefined
const table = () => (opened ??= openTable({ name: PACKAGES, version: 1 }))

/** Every installed package. */
export async function loadAll(): Promise<StoredPackage[]> {
  const entries = await table().read((records) => records.entries<StoredPackage>([]))
  return entries.map(([, stored]) => stored)
}

/** The package with this id, if it is installed. */
export function load(id: string): Promise<StoredPackage | undefined> {
  return table().read((records) => records.get<StoredPackage>([id]))
}

/** Stores a package, or deletes it if there is none. */
export function save(id: string, stored: StoredPackage | undefined): Promise<void> {
  return table().write((records) => (stored ? records.put([id], stored) : records.delete([id])))
}

/** Runs `change` while no other tab changes the package. */
export function whileLocked<T>(id: string, change: () => Promise<T>): Promise<T> {
  return withLock(`${PACKAGES}/${id}`, `the package "${id}"`, change)
}

/** `stored`, which must be there. */
export function required(id: string, stored: StoredPackage | undefined): StoredPackage {
  if (!stored) throw failure('NOT_REGISTERED', `No package "${id}" is installed.`)
  return stored
}
