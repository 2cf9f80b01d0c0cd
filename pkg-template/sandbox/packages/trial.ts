import { createQueue } from '../../services/storage/queue.js'
import { Entries, type Entry } from '../../services/storage/entries.js'
import { MemoryTable } from '../../services/storage/memory-table.js'
import type { Key } from '../../services/storage/table.js'
import { storageOf, storageTable, type Storage } from '../script/storage.js'

/** A copy of one script's storage, and what the script has done to it. */
interface Draft {
  owner: Key
  copy: Storage
  /** The keys that were stored when it was made. */
  original: Set<string>
  /** Those of them that it has deleted, even if it has set them since. */
  deleted: Set<string>
  written: Map<string, Entry>
}

/** Copies the storage of `owner` to memory. */
async function createDraft(owner: Key): Promise<Draft> {
  const all = await storageTable().read(async (records) => {
    const entries = new Entries(records, owner)
    const read = async ([key, size]: [string, number]): Promise<[string, Entry]> => [
      key,
      { value: await entries.get(key), size },
    ]
    return Promise.all(Array.from(await entries.sizes(), read))
  })
  const table = new MemoryTable()
  await table.write((records) => new Entries(records, owner).replace(all))
  return {
    owner,
    copy: storageOf(owner, table),
    original: new Set(all.map(([key]) => key)),
    deleted: new Set(),
    written: new Map(),
  }
}

/** Notes that a draft has lost keys. */
function noteDeleted({ original, deleted, written }: Draft, keys: string[]): void {
  for (const key of keys) {
    if (original.has(key)) deleted.add(key)
    written.delete(key)
  }
}

/**
 * The storage of a version that is not yet installed. Its scripts work on copies until `commit`, so a version
 * that fails, or a tab that closes, leaves the stored data as the installed version wrote it.
 */
export class Trial {
  /** By owner. Absent once they are committed. */
  #drafts?: Map<Key, Draft> = new Map()
  readonly #inTurn = createQueue()

  /** What the script of `owner` uses, both before and after the commit. */
  storageOf(owner: Key): Storage {
    const stored = storageOf(owner)
    const use = <T>(action: (storage: Storage, draft?: Draft) => Promise<T>) =>
      this.#inTurn(async () => {
        if (!this.#drafts) return action(stored)
        const draft = this.#drafts.get(owner) ?? (await createDraft(owner))
        this.#drafts.set(owner, draft)
        return action(draft.copy, draft)
      })
    return {
      get: (key) => use((storage) => storage.get(key)),
      keys: () => use((storage) => storage.keys()),
      set: (key, entry, checkGrowth) =>
        use(async (storage, draft) => {
          await storage.set(key, entry, checkGrowth)
          draft?.written.set(key, entry)
        }),
      delete: (key) =>
        use(async (storage, draft) => {
          if (draft) noteDeleted(draft, [key])
          await storage.delete(key)
        }),
      clear: () =>
        use(async (storage, draft) => {
          if (draft) noteDeleted(draft, await storage.keys())
          await storage.clear()
        }),
    }
  }

  /** Stores all the changes, or none. What other tabs have meanwhile written under other keys stays. */
  commit(): Promise<void> {
    return this.#inTurn(async () => {
      const drafts = [...(this.#drafts?.values() ?? [])]
      await storageTable().write(async (records) => {
        for (const { owner, deleted, written } of drafts) {
          const entries = new Entries(records, owner)
          for (const key of deleted) await entries.delete(key)
          for (const [key, entry] of written) await entries.set(key, entry)
        }
      })
      this.#drafts = undefined
    })
  }
}
