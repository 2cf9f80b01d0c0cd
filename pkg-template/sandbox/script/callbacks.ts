import { failure } from '../../common/errors.js'
import type { Release } from './protocol.js'

const MAX_CALLBACKS = 100_000

type Callback = (...args: unknown[]) => void

interface Entry {
  id: number
  callback: WeakRef<Callback>
  /** How often the script has passed it. The script counts too, so it keeps one that it has passed again since. */
  uses: number
}

/** The host's stand-ins for a script's functions. Once the host has dropped one, the script is told to do the same. */
export class Callbacks {
  readonly #entries = new Map<number, Entry>()
  readonly #registry = new FinalizationRegistry<Entry>((entry) => this.#collected(entry))
  #released: Release[] = []

  constructor(private readonly notify: (topic: string, args: unknown[]) => void) {}

  /** The stand-in for each id: the same one as before, for as long as the host holds that. */
  take(ids: (number | null)[]): (Callback | undefined)[] {
    const unknown = new Set(ids.filter((id) => id !== null && !this.#entries.has(id)))
    if (this.#entries.size + unknown.size <= MAX_CALLBACKS) {
      return ids.map((id) => (id === null ? undefined : this.#standInFor(id)))
    }
    for (const id of ids) if (id !== null) this.#release([id, 1])
    throw failure('LIMIT_EXCEEDED', `The host holds ${MAX_CALLBACKS} of this script's functions already.`)
  }

  #standInFor(id: number): Callback {
    const known = this.#entries.get(id)
    const held = known?.callback.deref()
    if (known && held) {
      known.uses++
      return held
    }
    const callback: Callback = (...args) => this.notify('callback.call', [id, args])
    const entry = { id, callback: new WeakRef(callback), uses: 1 }
    this.#entries.set(id, entry)
    this.#registry.register(callback, entry)
    return callback
  }

  #collected(entry: Entry): void {
    if (this.#entries.get(entry.id) === entry) this.#entries.delete(entry.id)
    this.#release([entry.id, entry.uses])
  }

  /** One message for all that a collection has freed. */
  #release(release: Release): void {
    if (this.#released.push(release) > 1) return
    queueMicrotask(() => this.notify('callback.release', [this.#released.splice(0)]))
  }
}
