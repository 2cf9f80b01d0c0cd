import type { Release } from '../../script/protocol.js'
import type { Callback } from './channel.js'
import type { Listeners } from './listeners.js'

interface Entry {
  id: number
  callback: Callback
  /** How many of the times that it was passed the host has yet to release. */
  uses: number
}

/** The script's functions that the host holds. */
export class Callbacks {
  readonly #byId = new Map<number, Entry>()
  readonly #byFunction = new Map<Callback, Entry>()
  #lastId = 0

  constructor(notices: Listeners) {
    notices.add('callback.call', (id: number, args: never[]) =>
      this.#byId.get(id)?.callback.apply(undefined, args),
    )
    notices.add('callback.release', (releases: Release[]) => {
      for (const [id, uses] of releases) this.release(id, uses)
    })
  }

  /** The number to pass for a function. It stays the same, so that a host's `off` finds what its `on` was given. */
  lend(callback: Callback): number {
    const entry = this.#byFunction.get(callback) ?? { id: ++this.#lastId, callback, uses: 0 }
    entry.uses++
    this.#byId.set(entry.id, entry)
    this.#byFunction.set(callback, entry)
    return entry.id
  }

  release(id: number, uses: number): void {
    const entry = this.#byId.get(id)
    if (!entry) return
    entry.uses -= uses
    if (entry.uses > 0) return
    this.#byId.delete(id)
    this.#byFunction.delete(entry.callback)
  }
}
