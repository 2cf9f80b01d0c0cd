import { cloneAsData } from '../../common/proxies.js'
import type { Key, Records, Work } from './table.js'

/** The one object store of each database. */
export const STORE = 'records'

/** A request that fails aborts its transaction, which is where the failure is reported. */
function resultOf<T>(request: IDBRequest): Promise<T> {
  return new Promise((resolve) => (request.onsuccess = () => resolve(request.result)))
}

/** Arrays sort after all strings, so `[...prefix, []]` bounds every key that starts with `prefix`. */
function under(prefix: Key): IDBKeyRange {
  return IDBKeyRange.bound([...prefix], [...prefix, []])
}

function recordsOf(store: IDBObjectStore): Records {
  const keys = (prefix: Key) => resultOf<string[][]>(store.getAllKeys(under(prefix)))
  return {
    get: (key) => resultOf(store.get([...key])),
    keys,
    async entries<T>(prefix: Key) {
      const [found, values] = await Promise.all([keys(prefix), resultOf<T[]>(store.getAll(under(prefix)))])
      return found.map((key, index): [string[], T] => [key, values[index]])
    },
    put: (key, value) => void cloneAsData(value, (data) => store.put(data, [...key])),
    delete: (key) => void store.delete([...key]),
    clear: (prefix) => void store.delete(under(prefix)),
  }
}

/** Runs `work` in an IndexedDB transaction, which is rolled back if it throws. */
export async function runIn<Result>(transaction: IDBTransaction, work: Work<Result>): Promise<Result> {
  try {
    return await work(recordsOf(transaction.objectStore(STORE)))
  } catch (error) {
    transaction.abort()
    throw error
  }
}
