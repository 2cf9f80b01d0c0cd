import { failure } from '../../common/errors.js'
import { emitLive, isGranted, onStopped, Plugin, release } from '../../host/internal.js'
import { frozenCopy, isFields } from '../../plugin-api/values.js'
import { changedEvent, type Update, type WirePath, type WriteMode } from '../../plugin-api/wire.js'
import { callerOf } from '../caller.js'
import { checkLimit, checkList, checkOptionNames } from '../options.js'
import { Access } from './access.js'
import { OwnState } from './own-state.js'
import { checkKeys, checkPath, denied } from './paths.js'
import { Quota } from './quota.js'
import { ReduxState } from './redux-state.js'
import type { SharedState } from './shared-state.js'
import type { StateContainer } from './state.js'
import { Watchers } from './watchers.js'

/** Settings of a `StorePlugin`. */
export interface StoreOptions {
  /** The host's own Redux store, whose reducers went through `withPluginState`. Default: a private one. */
  store?: StateContainer
  /** The sections that every plugin may write without a grant, such as `['ui', 'data']`. Default: none. */
  writable?: readonly string[]
  /** The plugin that a widget belongs to. Default: `notes` owns `notes` and `notes#anything`. */
  ownerOf?: (widgetId: string) => string | undefined
  /** Keeps a plugin's widgets when it stops. Default: they are deleted, as its queries always are. */
  keepWidgets?: boolean
  /** How many paths one plugin may watch. Default: 10,000. */
  maxWatches?: number
  /** How much each plugin may keep: a byte for each character, and eight for each value. Default: 64 MiB. */
  quota?: number
}

/** The `store` service behind `$store`: one state tree, of which each plugin sees and changes its share. */
export class StorePlugin extends Plugin {
  readonly #keepWidgets: boolean
  readonly #maxWatches: number
  readonly #quota: Quota
  readonly #state: SharedState
  readonly #access: Access
  #running?: { watchers: Watchers; stop(): void }

  constructor(options: StoreOptions = {}) {
    super({ name: 'store', methods: ['open', 'close', 'watch', 'unwatch', 'pull', 'write'] })
    checkOptionNames('A StorePlugin', options, [
      'store',
      'writable',
      'ownerOf',
      'keepWidgets',
      'maxWatches',
      'quota',
    ])
    const writable = checkList(this.name, 'writable', options.writable)
    this.#keepWidgets = options.keepWidgets ?? false
    this.#maxWatches = checkLimit(this.name, 'maxWatches', options.maxWatches ?? 10_000)
    this.#quota = new Quota(checkLimit(this.name, 'quota', options.quota ?? 64 * 2 ** 20))
    this.#state = options.store ? new ReduxState(options.store) : new OwnState()
    this.#access = new Access({
      ownerOf: options.ownerOf ?? ((id) => id.split('#', 1)[0]),
      isGranted: (plugin, section, kind) => {
        if (kind === 'write' && writable?.includes(section)) return true
        // The kernel lets a plugin use itself, which must not turn a well-chosen name into a grant.
        const target = `store/${section}`
        return plugin !== target && isGranted(this, plugin, target, kind)
      },
    })
  }

  /** @internal Frameworks wrap only plain objects in proxies, on which private fields would fail. */
  get [Symbol.toStringTag](): string {
    return 'StorePlugin'
  }

  /** For the host. The number of paths that plugins watch. */
  get watchCount(): number {
    return this.#running?.watchers.size ?? 0
  }

  /** For the host. The whole state. */
  getState(): any {
    return this.#state.read([])
  }

  /** For the host. Puts JSON data at `path`. `undefined` deletes an entry. */
  setState(path: readonly string[], value: unknown): void {
    this.#change(value === undefined ? 'remove' : 'set', checkKeys(path), value)
  }

  /** @internal Starts afresh, since a frame that has reloaded knows none of its watches. */
  open(): string {
    const plugin = callerOf(this, 'open')
    this.#watchers.drop(plugin)
    return plugin
  }

  /** @internal */
  close(): void {
    this.#watchers.drop(callerOf(this, 'close'))
  }

  /** @internal */
  watch(wirePath: WirePath): Update[] {
    const plugin = callerOf(this, 'watch')
    const path = checkPath(wirePath, plugin)
    if (!this.#access.mayRead(plugin, path)) throw denied(plugin, 'read', path)
    this.#watchers.add(plugin, JSON.stringify(wirePath), path)
    return this.#watchers.take(plugin)
  }

  /** @internal */
  unwatch(wirePath: WirePath): Update[] {
    const plugin = callerOf(this, 'unwatch')
    checkPath(wirePath, plugin)
    this.#watchers.remove(plugin, JSON.stringify(wirePath))
    return this.#watchers.take(plugin)
  }

  /** @internal */
  pull(): Update[] {
    return this.#watchers.take(callerOf(this, 'pull'))
  }

  /** @internal */
  write(mode: WriteMode, wirePath: WirePath, value: unknown): Update[] {
    const plugin = callerOf(this, 'write')
    const path = checkPath(wirePath, plugin)
    if (!this.#access.mayWrite(plugin, path)) throw denied(plugin, 'write', path)
    if (mode !== 'remove' && !((mode === 'set' || mode === 'merge') && isFields(value))) {
      throw failure('INVALID_ARGUMENT', `"${plugin}" must set or merge a plain object at ${path.join('.')}.`)
    }
    this.#change(mode, path, value, plugin)
    return this.#watchers.take(plugin)
  }

  override activate() {
    const watchers = new Watchers(this.#state, this.#access, this.#maxWatches)
    const unsubscribe = this.#state.follow({
      note: (change) => watchers.note(change),
      announce: () => {
        for (const plugin of watchers.takeWoken()) emitLive(this, changedEvent(plugin))
      },
    })
    const stopListening = onStopped(this, (plugin) => this.#forget(plugin))
    const stop = () => {
      unsubscribe()
      stopListening()
      watchers.free()
    }
    this.#running = { watchers, stop }
    return super.activate()
  }

  /** @internal */
  override [release](): void {
    this.#running?.stop()
    this.#running = undefined
  }

  get #watchers(): Watchers {
    if (!this.#running) throw failure('NOT_ACTIVE', 'The plugin "store" is not active.')
    return this.#running.watchers
  }

  #change(mode: WriteMode, path: readonly string[], value?: unknown, plugin?: string): void {
    if (path.length < 2 && (path.length === 0 || !isFields(value) || mode === 'remove')) {
      throw failure('INVALID_ARGUMENT', 'A write must name a section of the state, and leave it an object.')
    }
    const write = { mode, path, value: mode === 'remove' ? null : frozenCopy(value) }
    if (plugin !== undefined) this.#quota.charge(plugin, write, this.#state)
    this.#state.write(write, plugin)
  }

  #forget(plugin: string): void {
    this.#watchers.drop(plugin)
    for (const section of this.#keepWidgets ? ['queries'] : ['widgets', 'queries']) {
      const entries = Object.entries(this.#state.read([section]) ?? {})
      const kept = entries.filter(([id]) => this.#access.ownerOf(section, id) !== plugin)
      if (kept.length === entries.length) continue
      // One write for all of them. What stays is not copied, so its watchers sleep on.
      this.#state.write({ mode: 'set', path: [section], value: Object.freeze(Object.fromEntries(kept)) })
    }
    this.#quota.settle(plugin, this.#state)
  }
}
