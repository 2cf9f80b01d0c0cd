import type { Write } from './state.js'

/** The value at one path is replaced. `undefined` stands for an absent key. */
export interface Change {
  readonly path: readonly string[]
  readonly before: unknown
  readonly after: unknown
}

/** Hears of the state's changes. */
export interface Follower {
  /** Takes in one change. The state may not show it yet. */
  note(change: Change): void
  /** The state now shows all that was noted. */
  announce(): void
}

/** The state as the store uses it, wherever it is kept. */
export interface SharedState {
  /** The value at `path`, which no later write alters. */
  read(path: readonly string[]): unknown
  /** Whether a section exists. Reading a whole one may cost a copy of it. */
  has(section: string): boolean
  /** Applies a write of `plugin`, or of the host. */
  write(write: Write, plugin?: string): void
  /** Tells `follower` of every change, until the returned function is called. */
  follow(follower: Follower): () => void
}
