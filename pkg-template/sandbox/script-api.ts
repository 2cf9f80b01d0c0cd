// The `mortise` global as a script's author sees it.
import type { Api, ApiMap, EventKey, MethodKey } from '../common/api.js'
import type { Arguments, IfTyped, ListenerFor, Outcome, Payload, PluginName } from '../common/checked.js'
import type { Untyped } from '../common/untyped.js'
import type { ScopedEventbus, Store } from '../plugin-api/index.js'

type Side = 'top' | 'right' | 'bottom' | 'left'

/** In pixels, a CSS length or `'auto'`. A view without a size follows its content. */
interface ViewSize {
  width?: number | string
  height?: number | string
}

/** One of a script's views. */
export interface ScriptView<Options> {
  /** Opens the view with this page, or replaces its page. */
  show(html: string, options?: Options & ViewSize): void
  update(options: Options & ViewSize): void
  /** Sends a copy of `data` to the page, once that has loaded. */
  postMessage(data: unknown): void
  close(): void
  /** Listens, and returns what removes the listener. */
  on(event: 'message' | 'close', listener: (data: Untyped) => unknown): () => void
  once(event: 'message' | 'close', listener: (data: Untyped) => unknown): () => void
  off(event: 'message' | 'close', listener?: (data: Untyped) => unknown): void
}

/** A method may give its result, or a promise of it. */
type Exposed<T extends Api> = {
  [Key in keyof T['methods']]?: (
    ...args: Parameters<T['methods'][Key]>
  ) => ReturnType<T['methods'][Key]> | Promise<Awaited<ReturnType<T['methods'][Key]>>>
}

/**
 * The type of a script's global: `declare const mortise: ScriptApi`. `T` is the script's own API, and `App` those of
 * the plugins that it calls and hears.
 */
export interface ScriptApi<T extends Api = Untyped, App extends ApiMap = Untyped> {
  /** The plugin's name. */
  readonly name: string
  /** Lets other plugins call these functions. */
  expose(methods: IfTyped<T, Exposed<T>, object>): void
  /** Calls a method of another plugin. */
  call<Name extends PluginName<App>, Key extends MethodKey<App[Name]>>(
    plugin: Name,
    method: Key,
    ...args: Arguments<App, Name, Key>
  ): Promise<Outcome<App, Name, Key, Untyped>>
  /** Listens to an event of another plugin, and returns what removes the listener. */
  on<Name extends PluginName<App>, Key extends EventKey<App[Name]>>(
    plugin: Name,
    event: Key,
    listener: ListenerFor<App, Name, Key>,
  ): () => void
  /** Like `on`, for one payload only. */
  once<Name extends PluginName<App>, Key extends EventKey<App[Name]>>(
    plugin: Name,
    event: Key,
    listener: ListenerFor<App, Name, Key>,
  ): () => void
  /** Removes one listener, or all of that event's. */
  off<Name extends PluginName<App>, Key extends EventKey<App[Name]>>(
    plugin: Name,
    event: Key,
    listener?: ListenerFor<App, Name, Key>,
  ): void
  /** Emits an event of its own. */
  emit<Key extends EventKey<T>>(event: Key, ...payload: Payload<T, Key>): void
  /** Runs the listener before the script is stopped, and returns what removes it. It has a second to save. */
  onDeactivation(listener: () => unknown): () => void
  /** The script's own data. */
  readonly storage: {
    get(key: string): Promise<unknown>
    set(key: string, value: unknown): Promise<void>
    delete(key: string): Promise<void>
    keys(): Promise<string[]>
    clear(): Promise<void>
  }
  /** The files of its package. */
  readonly assets: {
    text(path: string): Promise<string>
    bytes(path: string): Promise<Uint8Array>
    /** A `data:` URL, for a view. */
    url(path: string): Promise<string>
  }
  readonly ui: ScriptView<{ visible?: boolean; extended?: boolean }>
  readonly modal: ScriptView<{ background?: string; clickBgToClose?: boolean }>
  readonly popup: ScriptView<{
    position?: Side | `${Side}-${'start' | 'end'}`
    offset?: number | { mainAxis?: number; crossAxis?: number }
  }>
  readonly $eventbus: ScopedEventbus
  readonly $store: Store
}
