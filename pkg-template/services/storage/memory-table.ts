import { createQueue } from './queue.js'
import type { Key, Records, Table, Work } from './table.js'

interface Stored {
  value: unknown
}

/** What each key held before a transaction wrote to it. */
type Undo = [Key, Stored | undefined][]

/** The record under one key, if any, and those under longer keys. */
interface Branch {
  record?: Stored
  branches: Map<string, Branch>
}

function* walk(key: string[], branch?: Branch): Generator<[string[], unknown]> {
  if (branch?.record) yield [key, branch.record.value]
  for (const [part, next] of branch?.branches ?? []) yield* walk([...key, part], next)
}

/** Records that last as long as the process. They are replaced, never changed, so none is copied. */
export class MemoryTable implements Table {
  readonly #root: Branch = { branches: new Map() }
  readonly #inTurn = createQueue()

  read<Result>(work: Work<Result>): Promise<Result> {
    return this.write(work)
  }

  write<Result>(work: Work<Result>): Promise<Result> {
    return this.#inTurn(async () => {
      const undo: Undo = []
      try {
        return await work(this.#records(undo))
      } catch (error) {
        for (const [key, record] of undo.toReversed()) this.#store(key, record)
        throw error
      }
    })
  }

  #records(undo: Undo): Records {
    const under = (prefix: Key) => [...walk([...prefix], this.#find(prefix))]
    const store = (key: Key, record?: Stored) => {
      undo.push([key, this.#find(key)?.record])
      this.#store(key, record)
    }
    return {
      get: async <T>(key: Key) => this.#find(key)?.record?.value as T | undefined,
      keys: async (prefix) => under(prefix).map(([key]) => key),
      entries: async <T>(prefix: Key) => under(prefix) as [string[], T][],
      put: (key, value) => store(key, { value }),
      delete: (key) => store(key),
      clear: (prefix) => under(prefix).forEach(([key]) => store(key)),
    }
  }

  #find(key: Key): Branch | undefined {
    return key.reduce<Branch | undefined>((branch, part) => branch?.branches.get(part), this.#root)
  }

  /** Sets or deletes a record, and leaves no empty branch on the way to it. */
  #store(key: Key, record: Stored | undefined, branch = this.#root): void {
    if (key.length === 0) {
      branch.record = record
      return
    }
    const [part, ...rest] = key
    const next: Branch = branch.branches.get(part) ?? { branches: new Map() }
    this.#store(rest, record, next)
    if (next.record || next.branches.size > 0) branch.branches.set(part, next)
    else branch.branches.delete(part)
  }
}
