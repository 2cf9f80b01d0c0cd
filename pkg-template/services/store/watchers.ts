import { failure } from '../../common/errors.js'
import { child, isSame } from '../../plugin-api/values.js'
import type { Update } from '../../plugin-api/wire.js'
import type { Access } from './access.js'
import type { Change, SharedState } from './shared-state.js'
import { WatchIndex } from './watch-index.js'

interface Watch {
  readonly watcher: Watcher
  readonly key: string
  readonly path: readonly string[]
}

interface Watcher {
  readonly plugin: string
  /** By the key that the plugin knows a path by. */
  readonly watches: Map<string, { watch: Watch; remove(): void }>
  /** The watches whose value the plugin has yet to fetch. */
  readonly unsent: Set<Watch>
}

/** What each plugin watches, and which new values it has yet to fetch. */
export class Watchers {
  readonly #index = new WatchIndex<Watch>()
  readonly #watchers = new Map<string, Watcher>()
  readonly #woken = new Set<string>()

  constructor(
    private readonly state: SharedState,
    private readonly access: Access,
    private readonly maxWatches: number,
  ) {}

  /** The number of watches, over all plugins. */
  get size(): number {
    return this.#index.size
  }

  /** Starts a watch, or renews it. Its value is the next thing that the plugin fetches. */
  add(plugin: string, key: string, path: readonly string[]): void {
    this.remove(plugin, key)
    const watcher: Watcher = this.#watchers.get(plugin) ?? { plugin, watches: new Map(), unsent: new Set() }
    if (watcher.watches.size >= this.maxWatches) {
      throw failure('LIMIT_EXCEEDED', `"${plugin}" watches ${this.maxWatches} paths already: release some.`)
    }
    const watch = { watcher, key, path }
    watcher.watches.set(key, { watch, remove: this.#index.add(watch) })
    watcher.unsent.add(watch)
    this.#watchers.set(plugin, watcher)
  }

  /** Ends a watch. */
  remove(plugin: string, key: string): void {
    const watcher = this.#watchers.get(plugin)
    const entry = watcher?.watches.get(key)
    if (!watcher || !entry) return
    entry.remove()
    watcher.watches.delete(key)
    watcher.unsent.delete(entry.watch)
  }

  /** Ends all the watches of a plugin. */
  drop(plugin: string): void {
    for (const { remove } of this.#watchers.get(plugin)?.watches.values() ?? []) remove()
    this.#watchers.delete(plugin)
  }

  /** Takes in a change of the state. Only the part that changed is compared, however much a watch covers. */
  note(change: Change): void {
    for (const watch of this.#index.woken(change)) {
      const { plugin, unsent } = watch.watcher
      const inside = watch.path.slice(change.path.length)
      const view = (value: unknown) =>
        this.access.view(plugin, [...change.path, ...inside], inside.reduce(child, value))
      if (isSame(view(change.before), view(change.after))) continue
      unsent.add(watch)
      this.#woken.add(plugin)
    }
  }

  /** The plugins that can see a change which was noted since the last call. */
  takeWoken(): string[] {
    const plugins = [...this.#woken]
    this.#woken.clear()
    return plugins
  }

  /** Hands over a plugin's new values: only the latest of each path, however long it has been away. */
  take(plugin: string): Update[] {
    const unsent = this.#watchers.get(plugin)?.unsent
    if (!unsent) return []
    const updates = Array.from(unsent, ({ key, path }): Update => {
      const value = this.access.view(plugin, path, this.state.read(path))
      // JSON would turn an `undefined` in an array into `null`.
      return value === undefined ? [key] : [key, value]
    })
    unsent.clear()
    return updates
  }

  /** Frees the wasm memory. */
  free(): void {
    this.#index.free()
  }
}
