import { Eventbus } from '../eventbus/eventbus.js'
import type { EventbusProxy } from '../eventbus/proxy.js'
import type { EventbusSecure } from '../eventbus/secure.js'
import type { Engine } from '../host/internal.js'
import { checkConfig, type PluginConfig, type PluginData } from './config.js'
import { Deadline } from './deadline.js'
import { acceptHotUpdates } from './hot.js'
import { close, select, table } from './internals.js'
import { Loader } from './loader.js'
import { announcement } from './manager-events.js'
import {
  checkSetup,
  defaultOptions,
  isBus,
  withChanges,
  type PluginManagerOptions,
  type PluginSupportImpl,
} from './options.js'
import { Roster } from './roster.js'
import { isInstance } from './source.js'
import { copy, expect, isIterable, listOf, throwFirst, type Names } from './values.js'
import { Wiring } from './wiring.js'

/** The argument of the `PluginManager` constructor. */
export interface PluginManagerSetup {
  /** How long a hook, an import or a listener of the manager's news may take, in milliseconds. Default: 60,000. */
  activationTimeout?: number
  /** Makes every module a plugin of this engine, whose own manager must be registered. */
  engine?: Engine
  /** The bus. The default is a new one. */
  eventbus?: Eventbus
  /** What the manager's event names start with. The default is `plugins`. */
  eventPrepend?: string
  /** The first options. */
  manager?: PluginManagerOptions
  /** Extensions of the manager, such as `PluginInvokeSupport`. */
  PluginSupport?: PluginSupportConstructor | Iterable<PluginSupportConstructor>
}

/** The class of an extension. */
export type PluginSupportConstructor = new (pluginManager: PluginManager) => PluginSupportImpl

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
  readonly #deadline: Deadline
  readonly #wiring: Wiring
  readonly #loader: Loader
  #options = defaultOptions

  constructor(setup: PluginManagerSetup = {}) {
    super()
    checkSetup(setup)
    const { eventbus = new Eventbus(), eventPrepend = 'plugins', manager = {}, PluginSupport = [] } = setup
    this.#deadline = new Deadline(setup.activationTimeout)
    this.#wiring = new Wiring(this, eventbus, eventPrepend)
    this.#loader = new Loader(() => this[table](), this.#wiring, this.#deadline, setup.engine)
    const supports = typeof PluginSupport === 'function' ? [PluginSupport] : [...PluginSupport]
    this.#wiring.supports.push(...supports.map((Support) => new Support(this)))
    this.setOptions(manager)
    this.#wiring.connect()
  }

  /** Adds a module and waits for its `onPluginLoad`. If that fails, the module is not added. */
  async add(pluginConfig: PluginConfig, moduleData?: object): Promise<PluginData> {
    this[table]()
    checkConfig(pluginConfig, moduleData)
    const entry = await this.#loader.add(pluginConfig, moduleData)
    acceptHotUpdates(this, entry)
    await this.#announce('added', entry.data)
    return entry.data
  }

  /** Adds modules one after another, and stops at the first that fails. */
  async addAll(pluginConfigs: Iterable<PluginConfig>, moduleData?: object): Promise<PluginData[]> {
    this[table]()
    expect(isIterable(pluginConfigs), 'pluginConfigs', 'iterable')
    const added: PluginData[] = []
    for (const config of pluginConfigs) added.push(await this.add(config, moduleData))
    return added
  }

  /** Unloads and forgets the named modules. Unknown names are skipped. */
  async remove({ plugins }: { plugins: Names }): Promise<DataOutPluginRemoved[]> {
    const entries = this[table]()
    const removed: DataOutPluginRemoved[] = []
    for (const plugin of listOf(plugins)) {
      const entry = entries.get(plugin)
      const errors = entry && (await this.#loader.remove(entry))
      if (!errors) continue
      await this.#announce('removed', copy(entry.data)).catch((error) => errors.push(error))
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
  async reload(which: { plugin: string; instance?: object; silent?: boolean }): Promise<boolean> {
    const { plugin, instance, silent = false } = which
    const entry = this.getPluginEntry(plugin)
    expect(typeof plugin === 'string', 'plugin', 'a string')
    expect(instance === undefined || isInstance(instance), 'instance', 'an object')
    expect(typeof silent === 'boolean', 'silent', 'a boolean')
    const errors = entry && (await this.#loader.reload(entry, instance))
    if (!errors) return false
    acceptHotUpdates(this, entry)
    if (entry.isLoaded && !silent) {
      await this.#announce('reloaded', copy(entry.data)).catch((error) => errors.push(error))
    }
    throwFirst(errors)
    return true
  }

  /** Enables or disables the named modules, or all. No hook runs. */
  setEnabled({ enabled, plugins }: { enabled: boolean; plugins?: Names }): void {
    const entries = this[select](plugins)
    expect(typeof enabled === 'boolean', 'enabled', 'a boolean')
    for (const entry of entries) {
      entry.enabled = enabled
      this.#wiring.eventbus.trigger(announcement('enabled'), { enabled, ...copy(entry.data) })
    }
  }

  /** The bus. */
  getEventbus(): Eventbus {
    this[table]()
    return this.#wiring.eventbus
  }

  /**
   * Unloads every module, moves to another bus, and loads them again. If a hook fails, the move is still
   * completed, and then the first error is thrown.
   */
  async setEventbus(move: { eventbus: Eventbus; eventPrepend?: string }): Promise<void> {
    const { eventbus, eventPrepend = 'plugins' } = move
    this[table]()
    expect(isBus(eventbus), 'eventbus', 'an Eventbus')
    expect(typeof eventPrepend === 'string', 'eventPrepend', 'a string')
    if (eventbus === this.#wiring.eventbus) return
    const change = () => {
      const staying = this[select]()
      this.#wiring.moveTo(eventbus, eventPrepend)
      for (const entry of staying) entry.moveTo(eventbus, eventPrepend)
    }
    throwFirst(await this.#loader.restartAround(change))
  }

  /** A proxy of the bus, which is destroyed with the manager. */
  createEventbusProxy(): EventbusProxy {
    this[table]()
    return this.#wiring.createProxy()
  }

  /** A trigger-only view of the bus, which follows `setEventbus` and is destroyed with the manager. */
  createEventbusSecure(name?: string): EventbusSecure {
    this[table]()
    return this.#wiring.createSecure(name)
  }

  /** A copy of the options. */
  getOptions(): PluginManagerOptions {
    this[table]()
    return { ...this.#options }
  }

  /** Changes the options that are given as booleans. */
  setOptions(options: PluginManagerOptions): void {
    this[table]()
    this.#options = withChanges(this.#options, options)
    for (const support of this.#wiring.supports) support.setOptions(options)
  }

  /** Removes every module, and everything that the manager has put on the bus. */
  async destroy(): Promise<DataOutPluginRemoved[]> {
    const entries = this[table]()
    const removed: DataOutPluginRemoved[] = []
    // The live map, so that a module which is added meanwhile goes too.
    for (const plugins of entries.keys()) removed.push(...(await this.remove({ plugins })))
    this.#wiring.destroyViews()
    const errors = await this.#wiring.disconnect(this.#deadline)
    this[close]()
    throwFirst(errors)
    return removed
  }

  /** Tells the bus what has happened to a module, and waits for the listeners. */
  #announce(what: 'added' | 'reloaded' | 'removed', data: PluginData): Promise<unknown> {
    const event = announcement(what)
    return this.#deadline.bound(this.#wiring.eventbus.triggerAsync(event, data), `A listener of ${event}`)
  }
}
