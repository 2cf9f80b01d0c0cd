import { checkStack } from '../../common/stack.js'
import { child, isContainer } from '../../plugin-api/values.js'
import { storeRules } from '../../wasm/store.js'
import type { Change } from './shared-state.js'

/** Stands for every key that no watched path has. */
const UNWATCHED = 0

/** Finds the watches that a change wakes. The tree in wasm decides; this gives it numbers for keys and watches. */
export class WatchIndex<Watch extends { readonly path: readonly string[] }> {
  readonly #tree = new (storeRules().StoreTree)()
  readonly #keys = new Map<string, { id: number; uses: number }>()
  readonly #watches = new Map<number, Watch>()
  readonly #freeIds: number[] = []
  #lastId = UNWATCHED

  /** The number of watches. */
  get size(): number {
    return this.#watches.size
  }

  /** Adds a watch, and returns its remover. */
  add(watch: Watch): () => void {
    const id = this.#takeId()
    const steps = watch.path.map((key) => this.#intern(key))
    this.#tree.insert(Uint32Array.from(steps), id)
    this.#watches.set(id, watch)
    return () => {
      this.#tree.remove(Uint32Array.from(steps), id)
      this.#watches.delete(id)
      this.#freeIds.push(id)
      for (const key of watch.path) this.#release(key)
    }
  }

  /** The watches that a change touches. Only changed objects are looked into. */
  woken({ path: changedPath, before, after }: Change): Set<Watch> {
    // The host's own store calls this, on a stack that a loop of dispatches may have filled.
    checkStack()
    const woken = new Set<Watch>()
    const compare = (old: unknown, current: unknown, steps: number[]) => {
      const path = Uint32Array.from(steps)
      if (!isContainer(old) || !isContainer(current) || !this.#tree.branchesAt(path)) {
        for (const id of this.#tree.touch(path)) {
          const watch = this.#watches.get(id)
          if (watch) woken.add(watch)
        }
        return
      }
      const changed = new Map<number, string>()
      // Own names include an array's `length`, which can be watched too.
      for (const key of [...Object.getOwnPropertyNames(old), ...Object.getOwnPropertyNames(current)]) {
        if (!Object.is(child(old, key), child(current, key))) changed.set(this.#stepOf(key), key)
      }
      for (const [step, key] of changed) compare(child(old, key), child(current, key), [...steps, step])
    }
    const steps = changedPath.map((key) => this.#stepOf(key))
    if (!Object.is(before, after)) compare(before, after, steps)
    return woken
  }

  /** Frees the tree's wasm memory. */
  free(): void {
    this.#tree.free()
  }

  #stepOf(key: string): number {
    return this.#keys.get(key)?.id ?? UNWATCHED
  }

  #intern(key: string): number {
    const entry = this.#keys.get(key) ?? { id: this.#takeId(), uses: 0 }
    entry.uses++
    this.#keys.set(key, entry)
    return entry.id
  }

  #release(key: string): void {
    const entry = this.#keys.get(key)
    if (!entry || --entry.uses > 0) return
    this.#keys.delete(key)
    this.#freeIds.push(entry.id)
  }

  #takeId(): number {
    return this.#freeIds.pop() ?? ++this.#lastId
  }
}
