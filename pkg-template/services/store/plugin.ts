import { failure } from '../../host/errors.js'
import { allows, emitLive, onStopped, release } from '../../host/internals.js'
import { Plugin } from '../../host/plugin.js'
import { child, frozenCopy, isFields } from '../../plugin-api/values.js'
import { changedEvent, type Update, type WirePath, type WriteMode } from '../../plugin-api/wire.js'
import { callerOf } from '../caller.js'
import { Access } from './access.js'
import { createContainer, type StateContainer, type WriteAction } from './state.js'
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
}

const MAX_PATH_LENGTH = 32
const MAX_KEY_LENGTH = 1024

/** The `store` service behind `$store`: one state tree, of which each plugin sees and changes its share. */
export class StorePlugin extends Plugin {
  readonly #settings: StoreOptions
  readonly #container: StateContainer
  readonly #access: Access
  #running?: { watchers: Watchers; stop(): void }

  constructor(options: StoreOptions = {}) {
    super({ name: 'store', methods: ['open', 'close', 'watch', 'unwatch', 'pull', 'write'] })
    this.#settings = options
    this.#container = options.store ?? createContainer()
    this.#access = new Access({
      ownerOf: options.ownerOf ?? ((id) => id.split('#', 1)[0]),
      isGranted: (plugin, section, kind) => {
        if (kind === 'write' && options.writable?.includes(section)) return true
        // The kernel lets a plugin use itself, which must not turn a well-chosen name into a grant.
        const target = `store/${section}`
        return plugin !== target && this[allows]('call', plugin, target, kind) === true
      },
    })
  }

  /** For the host. The number of paths that plugins watch. */
  get watchCount(): number {
    return this.#running?.watchers.size ?? 0
  }

  /** For the host. The whole state. */
  getState(): any {
    return this.#container.getState()
  }

  /** For the host. Puts JSON data at `path`. `undefined` deletes an entry. */
  setState(path: readonly string[], value: unknown): void {
    this.#dispatch(value === undefined ? 'remove' : 'set', checkPath(path), value)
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
    this.#dispatch(mode, path, value, plugin)
    return this.#watchers.take(plugin)
  }

  override activate() {
    const watchers = new Watchers(
      (plugin, path) => this.#access.view(plugin, path, this.getState()),
      this.#settings.maxWatches ?? 10_000,
    )
    let known = this.getState()
    const unsubscribe = this.#container.subscribe(() => {
      const before = known
      known = this.getState()
      // Redux still calls a listener that was removed in the course of the same dispatch.
      if (this.#running?.watchers !== watchers) return
      for (const plugin of watchers.change(before, known)) this[emitLive](changedEvent(plugin))
    })
    const stopListening = this[onStopped]((plugin) => this.#forget(plugin))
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

  #dispatch(mode: WriteMode, path: readonly string[], value?: unknown, plugin?: string): void {
    if (path.length < 2 && (path.length === 0 || !isFields(value) || mode === 'remove')) {
      throw failure('INVALID_ARGUMENT', 'A write must name a section of the state, and leave it an object.')
    }
    const payload = { mode, path, value: mode === 'remove' ? null : frozenCopy(value) }
    const before = this.getState()
    this.#container.dispatch({ type: 'mortise/write', payload, meta: { plugin } } satisfies WriteAction)
    if (mode !== 'remove' && this.getState() === before) {
      throw failure(
        'INVALID_ARGUMENT',
        `The host's store ignored a write to "${path[0]}": pass its reducers through withPluginState.`,
      )
    }
  }

  #forget(plugin: string): void {
    this.#watchers.drop(plugin)
    for (const section of this.#settings.keepWidgets ? ['queries'] : ['widgets', 'queries']) {
      const entries = Object.entries(child(this.getState(), section) ?? {})
      const kept = entries.filter(([id]) => this.#access.ownerOf(section, id) !== plugin)
      if (kept.length === entries.length) continue
      // One write for all of them. What stays is not copied, so its watchers sleep on.
      const payload = {
        mode: 'set',
        path: [section],
        value: Object.freeze(Object.fromEntries(kept)),
      } as const
      this.#container.dispatch({ type: 'mortise/write', payload, meta: {} } satisfies WriteAction)
    }
  }
}

/** The keys of a path that came from outside, with `plugin` in place of `null`. */
function checkPath(path: unknown, plugin?: string): string[] {
  if (Array.isArray(path) && path.length <= MAX_PATH_LENGTH) {
    const keys = Array.from(path, (key) => (key === null ? plugin : key))
    if (keys.every((key) => typeof key === 'string' && key.length <= MAX_KEY_LENGTH)) return keys
  }
  throw failure(
    'INVALID_ARGUMENT',
    `A path must be an array of at most ${MAX_PATH_LENGTH} keys, each text of at most ${MAX_KEY_LENGTH} characters.`,
  )
}

function denied(plugin: string, kind: 'read' | 'write', path: readonly string[]): Error {
  const remedy = path.length > 0 ? `: it needs the permission "store/${path[0]}.${kind}"` : ''
  return failure('DENIED', `"${plugin}" may not ${kind} ${path.join('.') || 'the whole state'}${remedy}.`)
}
