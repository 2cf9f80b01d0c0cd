/** The last change that has been asked for under one name. */
interface Handover {
  isArrival: boolean
  /** Resolves when it has ended, well or not. */
  ended: Promise<void>
}

/** Keeps the removals and registrations of each name in order, for a host that cannot await a removal. */
export class Handovers {
  readonly #latest = new Map<string, Handover>()

  get isEmpty(): boolean {
    return this.#latest.size === 0
  }

  /** Whether the last thing asked for under this name is a removal that has not ended. */
  isLeaving(name: string): boolean {
    return this.#latest.get(name)?.isArrival === false
  }

  /** The registration that waits for this name, if one does. What is meant for the newcomer waits with it. */
  arrival(name: string): Promise<void> | undefined {
    const latest = this.#latest.get(name)
    return latest?.isArrival ? latest.ended : undefined
  }

  leave(name: string, remove: () => Promise<void>): Promise<void> {
    return this.#add(name, false, remove)
  }

  arrive(name: string, register: () => void): Promise<void> {
    return this.#add(name, true, async () => register())
  }

  #add(name: string, isArrival: boolean, change: () => Promise<void>): Promise<void> {
    const earlier = this.#latest.get(name)
    const work = earlier ? earlier.ended.then(change) : change()
    const end = () => {
      if (this.#latest.get(name) === handover) this.#latest.delete(name)
    }
    const handover = { isArrival, ended: work.then(end, end) }
    this.#latest.set(name, handover)
    return work
  }
}
