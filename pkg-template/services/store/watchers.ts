import { failure } from '../../host/errors.js'
import { isSame } from '../../plugin-api/values.js'
import type { Update } from '../../plugin-api/wire.js'
import { WatchIndex } from './watch-index.js'

interface Watch {
  readonly watcher: Watcher
  readonly key: string
  readonly path: readonly string[]
  /** What its plugin sees there now. */
  seen: unknown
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

  /** @param view What a plugin sees at a path now. */
  constructor(
    private readonly view: (plugin: string, path: readonly string[]) => unknown,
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
    const watch = { watcher, key, path, seen: this.view(plugin, path) }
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

  /** Takes in a change of the state, and gives the plugins that can see it. */
  change(before: unknown, after: unknown): Set<string> {
    const plugins = new Set<string>()
    for (const watch of this.#index.woken(before, after)) {
      const { plugin, unsent } = watch.watcher
      const value = this.view(plugin, watch.path)
      if (isSame(value, watch.seen)) continue
      watch.seen = value
      unsent.add(watch)
      plugins.add(plugin)
    }
    return plugins
  }

  /** Hands over a plugin's new values: only the latest of each path, however long it has been away. */
  take(plugin: string): Update[] {
    const unsent = this.#watchers.get(plugin)?.unsent
    if (!unsent) return []
    // JSON would turn an `undefined` in an array into `null`.
    const updates = Array.from(unsent, ({ key, seen }): Update => (seen === undefined ? [key] : [key, seen]))
    unsent.clear()
    return updates
  }

  /** Frees the wasm memory. */
  free(): void {
    this.#index.free()
  }
}
