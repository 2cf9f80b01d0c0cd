import { isObject } from '../../common/values.js'
import { collapse, settle } from '../../eventbus/dispatch.js'
import type { Eventbus } from '../../eventbus/eventbus.js'
import type { Untyped } from '../../host/types/api.js'
import { bind } from '../bindings.js'
import { isValidConfig } from '../config.js'
import { close, find, select, table } from '../internals.js'
import { callWithArgs, callWithEvent, type Invocation, type PluginEventData } from '../invocation.js'
import { announcement } from '../manager-events.js'
import { isBus, withChanges } from '../options.js'
import { copy, expect, type Names } from '../values.js'
import { classicEvents } from './events.js'
import { checkConfig, ClassicModule, defaultOptions } from './module.js'
import type { ClassicConfig, ClassicOptions, ClassicPluginData } from './module.js'
import { EventProxy } from './proxy.js'
import { ClassicRoster } from './roster.js'

/** Loads modules synchronously: what a hook returns is not awaited. The bus is optional. */
export class PluginManager extends ClassicRoster {
  #options = defaultOptions
  #eventbus: Eventbus | null = null
  #prepend: string
  #extra: unknown
  #unbind: (() => void) | undefined

  /** `extraEventData` reaches every hook and event invocation as `event.extra`. */
  constructor(
    options: ClassicOptions & { eventbus?: Eventbus; eventPrepend?: string } = {},
    extraEventData?: unknown,
  ) {
    super()
    this.setOptions(options)
    this.#extra = extraEventData
    this.#prepend = options.eventPrepend ?? 'plugins'
    if (options.eventbus) this.setEventbus(options.eventbus, this.#prepend)
  }

  /** Adds a module and runs its `onPluginLoad`. If the name is taken, it triggers `log:warn` and adds nothing. */
  add(pluginConfig: ClassicConfig, moduleData?: object): ClassicPluginData | undefined {
    const modules = this[table]()
    checkConfig(pluginConfig, moduleData)
    if (modules.has(pluginConfig.name)) {
      this.#eventbus?.trigger('log:warn', `A plugin already exists with name: ${pluginConfig.name}.`)
      return undefined
    }
    const module = new ClassicModule(pluginConfig, moduleData, () => this.#extra)
    module.moveTo(this.#eventbus, this.#prepend)
    modules.set(module.name, module)
    try {
      module.run('onPluginLoad')
    } catch (error) {
      this.#forget(module)
      throw error
    }
    this.#eventbus?.trigger(announcement('added'), module.data)
    return module.data
  }

  /** Adds modules one after another. */
  addAll(pluginConfigs: ClassicConfig[] = [], moduleData?: object): ClassicPluginData[] {
    this[table]()
    expect(Array.isArray(pluginConfigs), 'plugins', 'an array')
    return pluginConfigs.flatMap((config) => this.add(config, moduleData) ?? [])
  }

  /** Unloads and forgets a module, even if its hook throws. Returns false if there is none. */
  remove(pluginName: string): boolean {
    const module = this[table]().get(pluginName)
    if (!module) return false
    try {
      module.run('onPluginUnload')
    } finally {
      this.#forget(module)
    }
    this.#eventbus?.trigger(announcement('removed'), copy(module.data))
    return true
  }

  /** Removes every module. */
  removeAll(): void {
    for (const name of this[select]()) this.remove(name)
  }

  /** Removes every module, and the manager's events. Every member then throws a `ReferenceError`. */
  destroy(): void {
    this.removeAll()
    this.#unbind?.()
    this[close]()
  }

  /** A proxy of the bus, if there is a bus. */
  createEventProxy(): EventProxy | undefined {
    const eventbus = this.getEventbus()
    return eventbus ? new EventProxy(eventbus) : undefined
  }

  /** The bus. */
  getEventbus(): Eventbus | null {
    this[table]()
    return this.#eventbus
  }

  /** Unloads every module, moves to another bus, and loads them again. */
  setEventbus(targetEventbus: Eventbus, eventPrepend = 'plugins'): this {
    const modules = [...this[table]().values()]
    expect(isBus(targetEventbus), 'targetEventbus', `an 'object'`)
    expect(typeof eventPrepend === 'string', 'eventPrepend', `a 'string'`)
    if (targetEventbus === this.#eventbus) return this
    for (const module of modules) module.run('onPluginUnload')
    this.#unbind?.()
    this.#eventbus = targetEventbus
    this.#prepend = eventPrepend
    this.#unbind = bind(targetEventbus, eventPrepend, classicEvents(this), this, {})
    for (const module of modules) module.moveTo(targetEventbus, eventPrepend)
    for (const module of modules) module.run('onPluginLoad')
    return this
  }

  /** What events carry as `extra`. */
  getExtraEventData(): Untyped {
    this[table]()
    return this.#extra
  }

  /** Sets what events carry as `extra`. */
  setExtraEventData(extraEventData?: unknown): void {
    this[table]()
    this.#extra = extraEventData
  }

  /** A copy of the options. */
  getOptions(): ClassicOptions {
    this[table]()
    return { ...this.#options }
  }

  /** Changes the options that are given as booleans. */
  setOptions(options: ClassicOptions = {}): void {
    this[table]()
    this.#options = withChanges(this.#options, options)
  }

  /** Whether `add` would accept `pluginConfig`. */
  isValidConfig(pluginConfig: ClassicConfig): boolean {
    return isValidConfig(pluginConfig) && !isObject(pluginConfig.target)
  }

  /** Lets a module be invoked, or not. Returns false if there is none. */
  setPluginEnabled(pluginName: string, enabled: boolean): boolean {
    const module = this[find](pluginName)
    expect(typeof enabled === 'boolean', 'enabled', 'a boolean')
    if (!module) return false
    module.enabled = enabled
    this.#eventbus?.trigger(announcement('enabled'), { enabled, ...copy(module.data) })
    return true
  }

  /** As `setPluginEnabled`, for several. Returns whether they all exist. */
  setPluginsEnabled(pluginNames: Iterable<string>, enabled: boolean): boolean {
    const names = this[select](pluginNames)
    expect(typeof enabled === 'boolean', 'enabled', 'a boolean')
    return names.map((name) => this.setPluginEnabled(name, enabled)).every(Boolean)
  }

  /** Calls a method of the named modules, or of all, and ignores its results. An array of `args` is spread. */
  invoke(methodName: string, args?: unknown, nameOrList?: Names): void {
    callWithArgs(this.#invocation(methodName, nameOrList), spread(args))
  }

  /** As `invoke`, and returns nothing, the only result, or an array of the results. */
  invokeSync(methodName: string, args?: unknown, nameOrList?: Names): Untyped {
    return collapse(callWithArgs(this.#invocation(methodName, nameOrList), spread(args)))
  }

  /** As `invokeSync`, but waits for results that are promises. */
  invokeAsync(methodName: string, args?: unknown, nameOrList?: Names): Promise<Untyped> {
    // A wrong argument throws, and anything later rejects.
    const invocation = this.#invocation(methodName, nameOrList)
    return new Promise((resolve) => resolve(settle(callWithArgs(invocation, spread(args)))))
  }

  /** Calls the method with an event, and returns the event's data. */
  invokeSyncEvent(
    methodName: string,
    copyProps?: object,
    passthruProps?: object,
    nameOrList?: Names,
  ): PluginEventData | undefined {
    const invocation = this.#invocation(methodName, nameOrList)
    return this.#options.pluginsEnabled ? callWithEvent(invocation, copyProps, passthruProps).data : undefined
  }

  #invocation(method: string, nameOrList?: Names): Invocation {
    const modules = this[table]()
    expect(typeof method === 'string', 'methodName', 'a string')
    const callees = this[select](nameOrList).map((name) => modules.get(name))
    return this.#options.pluginsEnabled
      ? { method, callees, options: this.#options }
      : { method, callees: [], options: {} }
  }

  #forget(module: ClassicModule): void {
    module.eventProxy?.destroy()
    this[table]().delete(module.name)
  }
}

function spread(args: unknown): unknown[] {
  return Array.isArray(args) ? args : [args]
}
