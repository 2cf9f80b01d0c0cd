import { isValidConfig, type PluginConfig, type PluginData } from './config.js'
import type { PluginEntry } from './entry.js'
import { close, select, table } from './internals.js'
import { copy, destroyed, expect, listOf, type Names } from './values.js'

/** Whether a module is enabled. */
export interface DataOutPluginEnabled {
  /** The name that was asked for. */
  plugin: string
  /** False also if there is no such module. */
  enabled: boolean
  /** Whether there is such a module. */
  loaded: boolean
}

/** The events that a module listens to. */
export interface DataOutPluginEvents {
  /** The module's name. */
  plugin: string
  /** The events' names, sorted. */
  events: string[]
}

/** The half of `PluginManager` that answers questions. An absent or empty `plugins` means all modules. */
export class Roster {
  #entries: Map<string, PluginEntry> | undefined = new Map()

  /** @internal Frameworks wrap only plain objects in proxies, on which private fields would fail. */
  get [Symbol.toStringTag](): string {
    return 'PluginManager'
  }

  /** Whether `destroy` has run. Every other member then throws a `ReferenceError`. */
  get isDestroyed(): boolean {
    return !this.#entries
  }

  /** Whether one module is enabled, or a record for each of several. */
  getEnabled(which: { plugins: string }): boolean
  getEnabled(which?: { plugins?: Names }): DataOutPluginEnabled[]
  getEnabled({ plugins }: { plugins?: Names } = {}): boolean | DataOutPluginEnabled[] {
    const states = this.#names(plugins).map((plugin) => {
      const entry = this.getPluginEntry(plugin)
      return { plugin, enabled: entry?.enabled ?? false, loaded: entry !== undefined }
    })
    return typeof plugins === 'string' ? states[0].enabled : states
  }

  /** The modules that listen to an event, or to any event that matches. */
  getPluginByEvent({ event }: { event: string | RegExp }): string[] {
    const listening = this.getPluginEvents()
    expect(typeof event === 'string' || event instanceof RegExp, 'event', 'a string or RegExp')
    const matches = (name: string) => (typeof event === 'string' ? name === event : name.search(event) >= 0)
    return listening.filter(({ events }) => events.some(matches)).map(({ plugin }) => plugin)
  }

  /** A copy of the data of one module, or an array for several. */
  getPluginData(which: { plugins: string }): PluginData | undefined
  getPluginData(which?: { plugins?: Names }): PluginData[]
  getPluginData({ plugins }: { plugins?: Names } = {}): PluginData | PluginData[] | undefined {
    const data = this[select](plugins).map((entry) => copy(entry.data))
    return typeof plugins === 'string' ? data[0] : data
  }

  /** The manager's own record of a module, for extensions. */
  getPluginEntry(plugin: string): PluginEntry | undefined {
    return this[table]().get(plugin)
  }

  /** The events that each module listens to. */
  getPluginEvents({ plugins }: { plugins?: Names } = {}): DataOutPluginEvents[] {
    return this[select](plugins).map(({ name, eventbusProxy }) => ({
      plugin: name,
      events: eventbusProxy.isDestroyed ? [] : [...eventbusProxy.proxyKeys()].toSorted(),
    }))
  }

  /** The modules' names, in the order of adding. */
  getPluginMapKeys(): Iterable<string> {
    return this[table]().keys()
  }

  /** The manager's own records, in the order of adding. */
  getPluginMapValues(): Iterable<PluginEntry> {
    return this[table]().values()
  }

  /** The sorted names of all modules, or of those that are enabled or disabled. */
  getPluginNames({ enabled }: { enabled?: boolean } = {}): string[] {
    const entries = this[select]()
    expect(enabled === undefined || typeof enabled === 'boolean', 'enabled', 'a boolean')
    return entries
      .flatMap((entry) => (enabled === undefined || entry.enabled === enabled ? entry.name : []))
      .toSorted()
  }

  /** Whether all the named modules exist or, with no names, whether any does. */
  hasPlugins({ plugins }: { plugins?: Names } = {}): boolean {
    const names = this.#names(plugins)
    return names.length > 0 && names.every((name) => this[table]().has(name))
  }

  /** Whether `add` would accept `pluginConfig`. */
  isValidConfig(pluginConfig: PluginConfig): boolean {
    return isValidConfig(pluginConfig)
  }

  /** @internal */
  protected [table](): Map<string, PluginEntry> {
    if (!this.#entries) throw destroyed()
    return this.#entries
  }

  /** @internal Those of the modules that exist. */
  protected [select](plugins?: Names): PluginEntry[] {
    return this.#names(plugins).flatMap((name) => this.getPluginEntry(name) ?? [])
  }

  /** @internal */
  protected [close](): void {
    this.#entries = undefined
  }

  #names(plugins: Names = []): string[] {
    const entries = this[table]()
    const names = listOf(plugins)
    return names.length ? names : [...entries.keys()]
  }
}
