import { Eventbus } from '../eventbus/eventbus.js'
import { EventbusProxy } from '../eventbus/proxy.js'
import { EventbusSecure, type EventbusSecureObj } from '../eventbus/secure.js'
import type { Engine } from '../host/engine.js'
import { bind } from './bindings.js'
import { checkConfig, printConfig, type PluginConfig, type PluginData } from './config.js'
import { ModulePlugin } from './engine-plugin.js'
import { PluginEntry } from './entry.js'
import { announcement, managerEvents } from './manager-events.js'
import { checkSetup, defaultOptions, isBus, withChanges } from './options.js'
import type { PluginManagerOptions, PluginManagerSetup, PluginSupportImpl } from './options.js'
import { Roster } from './roster.js'
import { givenSource, importSource, isInstance, type Source } from './source.js'
import { copy, expect, isIterable, listOf, type Names } from './values.js'

/** How the removal of a module went. The module is gone either way. */
export interface DataOutPluginRemoved {
  /** The module's name. */
  plugin: string
  /** Whether `errors` is empty. */
  success: boolean
  /** What `onPluginUnload` and the listeners of the removal threw. */
  errors: unknown[]
}

/** Loads modules, gives each a proxy of one bus, and cleans up after them. */
export class PluginManager extends Roster {
  readonly #engine: Engine | undefined
  readonly #supports: PluginSupportImpl[]
  readonly #proxies: EventbusProxy[] = []
  readonly #secured: EventbusSecureObj[] = []
  readonly #importing = new Set<string>()
  readonly #leaving = new WeakSet<PluginEntry>()
  readonly #reloads = new WeakMap<PluginEntry, Promise<boolean>>()
  #options = defaultOptions
  #eventbus: Eventbus
  #prepend: string
  #unbind: () => void

  constructor(setup: PluginManagerSetup = {}) {
    super()
    checkSetup(setup)
    const {
      engine,
      eventbus = new Eventbus(),
      eventPrepend = 'plugins',
      manager = {},
      PluginSupport = [],
    } = setup
    this.#engine = engine
    this.#eventbus = eventbus
    this.#prepend = eventPrepend
    const supports = typeof PluginSupport === 'function' ? [PluginSupport] : [...PluginSupport]
    this.#supports = supports.map((Support) => new Support(this))
    this.setOptions(manager)
    this.#unbind = this.#bind(null)
  }

  /** Adds a module and waits for its `onPluginLoad`. If that fails, the module is not added. */
  async add(pluginConfig: PluginConfig, moduleData?: object): Promise<PluginData> {
    const entries = this.entries()
    checkConfig(pluginConfig, moduleData)
    const { name } = pluginConfig
    if (entries.has(name) || this.#importing.has(name)) {
      const state = entries.has(name) ? 'already exists' : 'is already being loaded'
      throw new Error(`A plugin ${state} with name: ${name} for entry:\n${printConfig(pluginConfig)}`)
    }
    const source = givenSource(pluginConfig) ?? (await this.#import(pluginConfig))
    this.#importing.delete(name)
    const entry = this.#enter(pluginConfig, source, moduleData)
    try {
      await (entry.plugin?.start() ?? entry.load())
    } catch (error) {
      await this.#discard(entry)
      throw error
    }
    await this.#eventbus.triggerAsync(announcement('added'), entry.data)
    return entry.data
  }

  /** Adds modules one after another, and stops at the first that fails. */
  async addAll(pluginConfigs: Iterable<PluginConfig>, moduleData?: object): Promise<PluginData[]> {
    this.entries()
    expect(isIterable(pluginConfigs), 'pluginConfigs', 'iterable')
    const added: PluginData[] = []
    for (const config of pluginConfigs) added.push(await this.add(config, moduleData))
    return added
  }

  /** Unloads and forgets the named modules. Unknown names are skipped. */
  async remove({ plugins }: { plugins: Names }): Promise<DataOutPluginRemoved[]> {
    const entries = this.entries()
    const removed: DataOutPluginRemoved[] = []
    for (const plugin of listOf(plugins)) {
      const entry = entries.get(plugin)
      if (!entry || this.#leaving.has(entry)) continue
      const errors = await this.#discard(entry)
      await this.#eventbus
        .triggerAsync(announcement('removed'), copy(entry.data))
        .catch((error) => errors.push(error))
      removed.push({ plugin, success: errors.length === 0, errors })
    }
    return removed
  }

  /** Removes every module, in the order of adding. */
  async removeAll(): Promise<DataOutPluginRemoved[]> {
    return this.remove({ plugins: this.getPluginMapKeys() })
  }

  /**
   * Unloads a module and loads it, or `instance`, again. What `onPluginUnload` leaves in `event.data.state`
   * reaches `onPluginLoad`. Resolves to false if there is no such module.
   */
  async reload({
    plugin,
    instance,
    silent = false,
  }: {
    plugin: string
    instance?: object
    silent?: boolean
  }): Promise<boolean> {
    const entry = this.getPluginEntry(plugin)
    expect(typeof plugin === 'string', 'plugin', 'a string')
    expect(instance === undefined || isInstance(instance), 'instance', 'an object')
    expect(typeof silent === 'boolean', 'silent', 'a boolean')
    if (!entry) return false
    // Reloads of one module take turns, or one would unload what the other is still loading.
    const turn = () => this.#reload(entry, instance, silent)
    const reloaded = this.#reloads.get(entry)?.then(turn, turn) ?? turn()
    this.#reloads.set(entry, reloaded)
    return reloaded
  }

  /** Enables or disables the named modules, or all. No hook runs. */
  setEnabled({ enabled, plugins }: { enabled: boolean; plugins?: Names }): void {
    const entries = this.select(plugins)
    expect(typeof enabled === 'boolean', 'enabled', 'a boolean')
    for (const entry of entries) {
      entry.enabled = enabled
      this.#eventbus.trigger(announcement('enabled'), { enabled, ...copy(entry.data) })
    }
  }

  /** The bus. */
  getEventbus(): Eventbus {
    this.entries()
    return this.#eventbus
  }

  /**
   * Unloads every module, moves to another bus, and loads them again. If a hook fails, the move is still
   * completed, and then the first error is thrown.
   */
  async setEventbus({
    eventbus,
    eventPrepend = 'plugins',
  }: {
    eventbus: Eventbus
    eventPrepend?: string
  }): Promise<void> {
    const entries = this.select()
    expect(isBus(eventbus), 'eventbus', 'an Eventbus')
    expect(typeof eventPrepend === 'string', 'eventPrepend', 'a string')
    if (eventbus === this.#eventbus) return
    const errors: unknown[] = []
    const keep = (error: unknown) => void errors.push(error)
    const loaded = entries.filter((entry) => entry.isLoaded)
    for (const entry of loaded) await (entry.plugin?.stop() ?? entry.unload()).catch(keep)

    const staying = this.select()
    const [oldEventbus, oldPrepend] = [this.#eventbus, this.#prepend]
    this.#unbind()
    this.#eventbus = eventbus
    this.#prepend = eventPrepend
    this.#unbind = this.#bind(oldEventbus, oldPrepend)
    for (const secured of this.#secured) secured.setEventbus(eventbus)
    for (const entry of staying) entry.moveTo(eventbus, eventPrepend)

    for (const entry of loaded) {
      if (!this.#leaving.has(entry)) await (entry.plugin?.start() ?? entry.load()).catch(keep)
    }
    if (errors.length) throw errors[0]
  }

  /** A proxy of the bus, which is destroyed with the manager. */
  createEventbusProxy(): EventbusProxy {
    const proxy = new EventbusProxy(this.getEventbus())
    this.#proxies.push(proxy)
    return proxy
  }

  /** A trigger-only view of the bus, which follows `setEventbus` and is destroyed with the manager. */
  createEventbusSecure(name?: string): EventbusSecure {
    const secured = EventbusSecure.initialize(this.getEventbus(), name)
    this.#secured.push(secured)
    return secured.eventbusSecure
  }

  /** A copy of the options. */
  getOptions(): PluginManagerOptions {
    this.entries()
    return { ...this.#options }
  }

  /** Changes the options that are given as booleans. */
  setOptions(options: PluginManagerOptions): void {
    this.entries()
    this.#options = withChanges(this.#options, options)
    for (const support of this.#supports) support.setOptions(options)
  }

  /** Removes every module, and everything that the manager has put on the bus. */
  async destroy(): Promise<DataOutPluginRemoved[]> {
    const entries = this.entries()
    for (const view of [...this.#secured.splice(0), ...this.#proxies.splice(0)]) view.destroy()
    const removed: DataOutPluginRemoved[] = []
    // The live map, so that a module which is added meanwhile goes too.
    for (const plugins of entries.keys()) removed.push(...(await this.remove({ plugins })))
    this.#unbind()
    for (const support of this.#supports.splice(0)) {
      await support.destroy({ eventbus: this.#eventbus, eventPrepend: this.#prepend })
    }
    this.close()
    return removed
  }

  async #reload(entry: PluginEntry, instance: object | undefined, silent: boolean): Promise<boolean> {
    const errors: unknown[] = []
    const keep = (error: unknown) => void errors.push(error)
    const parting = await (entry.plugin?.stop() ?? entry.unload()).catch(keep)
    if (this.#leaving.has(entry)) return false
    // The engine's manager has refused to stop it.
    if (entry.isLoaded && errors.length) throw errors[0]
    entry.instance = instance ?? entry.instance
    entry.handover = { state: parting?.state }
    await (entry.plugin?.start() ?? entry.load()).catch(keep)
    if (!silent) await this.#eventbus.triggerAsync(announcement('reloaded'), copy(entry.data)).catch(keep)
    if (errors.length) throw errors[0]
    return true
  }

  #bind(oldEventbus: Eventbus | null, oldPrepend?: string): () => void {
    const unbind = bind(this.#eventbus, this.#prepend, managerEvents(this), this)
    for (const support of this.#supports) {
      support.setEventbus({ oldEventbus, newEventbus: this.#eventbus, oldPrepend, newPrepend: this.#prepend })
    }
    return unbind
  }

  /** On success the name stays reserved, until the caller's next step enters it. */
  async #import(config: PluginConfig): Promise<Source> {
    const target = config.target || config.name
    this.#importing.add(config.name)
    try {
      const source = await importSource(target)
      this.#eventbus.trigger(
        'log:debug',
        `mortise-engine/modules - ${source.type.split('-')[0]}: ${source.location}`,
      )
      return source
    } catch (cause) {
      this.#importing.delete(config.name)
      const details = `PluginConfig:\n${printConfig(config)}\n\n${String(cause)}`
      throw new Error(`mortise-engine/modules - Could not load target: ${target}\n\n${details}`, { cause })
    }
  }

  #enter(config: PluginConfig, source: Source, moduleData?: object): PluginEntry {
    const entries = this.entries()
    const entry = new PluginEntry(config, source, moduleData)
    if (this.#engine) entry.plugin = new ModulePlugin(this.#engine, entry, config.profile)
    entry.moveTo(this.#eventbus, this.#prepend)
    entries.set(entry.name, entry)
    return entry
  }

  /** Unloads a module and forgets it, whatever its hook does. Returns what was thrown. */
  async #discard(entry: PluginEntry): Promise<unknown[]> {
    if (this.#leaving.has(entry)) return []
    this.#leaving.add(entry)
    const entries = this.entries()
    const errors: unknown[] = []
    await (entry.plugin?.leave() ?? entry.unload()).catch((error) => errors.push(error))
    entry.eventbusProxy.destroy()
    entries.delete(entry.name)
    return errors
  }
}
