import { child, type Fields } from '../../plugin-api/values.js'
import type { Change, Follower, SharedState } from './shared-state.js'
import { SECTIONS, written, type Write } from './state.js'

interface Section {
  readonly entries: Map<string, unknown>
  /** The entries as a frozen object, kept until one of them changes. */
  snapshot: Fields | undefined
}

/**
 * The state of a host that brings no store. A section is a map, so that writing one entry does not copy the others.
 * It becomes a frozen object only when someone reads all of it.
 */
export class OwnState implements SharedState {
  readonly #sections = new Map(SECTIONS.map((name) => [name, sectionOf(Object.freeze({}))]))
  #snapshot: Fields | undefined
  #follower: Follower | undefined

  read(path: readonly string[]): unknown {
    if (path.length === 0) {
      return (this.#snapshot ??= freeze([...this.#sections.keys()].map((name) => [name, this.read([name])])))
    }
    const [name, id, ...inside] = path
    const section = this.#sections.get(name)
    if (!section) return undefined
    if (path.length === 1) return (section.snapshot ??= freeze(section.entries))
    return inside.reduce(child, section.entries.get(id))
  }

  has(section: string): boolean {
    return this.#sections.has(section)
  }

  write(write: Write): void {
    const changes = this.#changesOf(write).filter(({ before, after }) => !Object.is(before, after))
    // Noted first, so that a failure there, such as a full stack, leaves no change that nobody hears of.
    for (const change of changes) this.#follower?.note(change)
    for (const change of changes) this.#apply(change)
    this.#follower?.announce()
  }

  follow(follower: Follower): () => void {
    this.#follower = follower
    return () => {
      this.#follower = undefined
    }
  }

  /** The entries that a write replaces, or the section if it is new or replaced whole. */
  #changesOf(write: Write): Change[] {
    const [name] = write.path
    if (write.path.length === 1 && write.mode === 'merge' && this.has(name)) {
      return Object.entries(write.value as Fields).map(([id, after]) => {
        return { path: [name, id], before: this.read([name, id]), after }
      })
    }
    const path = write.path.slice(0, this.has(name) ? 2 : 1)
    const before = this.read(path)
    return [{ path, before, after: written(before, write, path.length) }]
  }

  #apply({ path, after }: Change): void {
    const [name, id] = path
    const section = this.#sections.get(name)
    this.#snapshot = undefined
    if (!section || path.length === 1) {
      this.#sections.set(name, sectionOf(after as Fields))
      return
    }
    section.snapshot = undefined
    if (after === undefined) section.entries.delete(id)
    else section.entries.set(id, after)
  }
}

function sectionOf(snapshot: Fields): Section {
  return { entries: new Map(Object.entries(snapshot)), snapshot }
}

function freeze(entries: Iterable<[string, unknown]>): Fields {
  return Object.freeze(Object.fromEntries(entries))
}
