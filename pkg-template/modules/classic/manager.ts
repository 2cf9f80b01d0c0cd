import { isObject } from '../../common/values.js'
import type { Eventbus } from '../../eventbus/eventbus.js'
import type { Untyped } from '../../common/untyped.js'
import { isValidConfig } from '../config.js'
import { Deadline } from '../deadline.js'
import { close, find, select, table } from '../internals.js'
import { callWithArgs, callWithEvent, type Invocation, type PluginEventData } from '../invocation.js'
import { announcement } from '../manager-events.js'
import { isBus, withChanges } from '../options.js'
import { copy, expect, throwFirst, type Names } from '../values.js'
import { ClassicLoader } from './loader.js'
import { defaultOptions } from './module.js'
import type { ClassicConfig, ClassicOptions, ClassicPluginData } from './module.js'
import { EventProxy } from './proxy.js'
import { ClassicRoster } from './roster.js'
import { ClassicWiring } from './wiring.js'

/**
 * Loads modules, with or without a bus. Only the methods whose names end in `Async` wait for a hook, each for at
 * most `activationTimeout` milliseconds (default: 60,000).
 */
export class PluginManager extends ClassicRoster {
  readonly #wiring: ClassicWiring
  readonly #loader: ClassicLoader
  #options = defaultOptions
  #extra: unknown

  /** `extraEventData` reaches every hook and event invocation as `event.extra`. */
  constructor(
    options: ClassicOptions & { activationTimeout?: number; eventbus?: Eventbus; eventPrepend?: string } = {},
    extraEventData?: unknown,
  ) {
    super()
    this.setOptions(options)
    this.#extra = extraEventData
    this.#wiring = new ClassicWiring(this, options.eventPrepend ?? 'plugins')
    const deadline = new Deadline(options.activationTimeout)
    this.#loader = new ClassicLoader(this[table](), this.#wiring, deadline, () => this.#extra)
    if (options.eventbus) this.setEventbus(options.eventbus, this.#wiring.prepend)
  }

  /** Adds a module and runs its `onPluginLoad`. If the name is taken, it triggers `log:warn` and adds nothing. */
  add(pluginConfig: ClassicConfig, moduleData?: object): ClassicPluginData | undefined {
    this[table]()
    return this.#loader.add(pluginConfig, moduleData)
  }

  /** As `add`, and waits for the hook and for those who listen to the addition. */
  async addAsync(pluginConfig: ClassicConfig, moduleData?: object): Promise<ClassicPluginData | undefined> {
    this[table]()
    return this.#loader.addAsync(pluginConfig, moduleData)
  }

  /** Adds modules one after another. */
  addAll(pluginConfigs: ClassicConfig[] = [], moduleData?: object): ClassicPluginData[] {
    this[table]()
    expect(Array.isArray(pluginConfigs), 'plugins', 'an array')
    return pluginConfigs.flatMap((config) => this.add(config, moduleData) ?? [])
  }

  /** Starts `addAsync` for all the modules at once. A name that is taken gives `undefined` in its place. */
  addAllAsync(
    pluginConfigs: ClassicConfig[] = [],
    moduleData?: object,
  ): Promise<(ClassicPluginData | undefined)[]> {
    this[table]()
    expect(Array.isArray(pluginConfigs), 'plugins', 'an array')
    return Promise.all(pluginConfigs.map((config) => this.addAsync(config, moduleData)))
  }

  /** Unloads and forgets a module, even if its hook throws. Returns false if there is none. */
  remove(pluginName: string): boolean {
    const module = this[table]().get(pluginName)
    if (module) this.#loader.remove(module)
    return module !== undefined
  }

  /** As `remove`, and waits for the hook and for those who listen to the removal. */
  async removeAsync(pluginName: string): Promise<boolean> {
    const module = this[table]().get(pluginName)
    if (module) await this.#loader.removeAsync(module)
    return module !== undefined
  }

  /** Removes every module. */
  removeAll(): void {
    for (const name of this[select]()) this.remove(name)
  }

  /** Starts `removeAsync` for every module at once. If one fails, it rejects when all have ended. */
  removeAllAsync(): Promise<boolean[]> {
    const removals = this[select]().map((name) => this.removeAsync(name))
    return Promise.allSettled(removals).then(() => Promise.all(removals))
  }

  /** Removes every module, and the manager's events. Further use throws a `ReferenceError`. */
  destroy(): void {
    this.removeAll()
    this.#close()
  }

  /** As `destroy`, and waits for the hooks. The manager is destroyed even if one fails. */
  async destroyAsync(): Promise<void> {
    const modules = this[table]()
    const errors: unknown[] = []
    // A module that is added meanwhile goes too.
    while (modules.size > 0) {
      const removals = [...modules.values()].map((module) => this.#loader.removeAsync(module))
      await Promise.all(removals.map((removal) => removal.catch((error) => errors.push(error))))
    }
    this.#close()
    throwFirst(errors)
  }

  /** A proxy of the bus, if there is a bus. */
  createEventProxy(): EventProxy | undefined {
    const { eventbus } = this.#wiring
    return eventbus ? new EventProxy(eventbus) : undefined
  }

  /** The bus. */
  getEventbus(): Eventbus | null {
    this[table]()
    return this.#wiring.eventbus
  }

  /**
   * Unloads every module, moves to another bus, and loads them again. If a hook fails, the move is still
   * completed, and then the first error is thrown.
   */
  setEventbus(targetEventbus: Eventbus, eventPrepend = 'plugins'): this {
    this.#checkMove(targetEventbus, eventPrepend)
    if (targetEventbus !== this.#wiring.eventbus) this.#loader.move(targetEventbus, eventPrepend)
    return this
  }

  /** As `setEventbus`, and waits for the hooks. */
  async setEventbusAsync(targetEventbus: Eventbus, eventPrepend = 'plugins'): Promise<this> {
    this.#checkMove(targetEventbus, eventPrepend)
    if (targetEventbus !== this.#wiring.eventbus) await this.#loader.moveAsync(targetEventbus, eventPrepend)
    return this
  }

  /** What events carry as `extra`. */
  getExtraEventData(): Untyped {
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
    this.#wiring.eventbus?.trigger(announcement('enabled'), { enabled, ...copy(module.data) })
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

  /** As `invoke`, and returns the result of the only method that ran, or an array if several did. */
  invokeSync(methodName: string, args?: unknown, nameOrList?: Names): Untyped {
    return oneOrAll(callWithArgs(this.#invocation(methodName, nameOrList), spread(args)))
  }

  /** As `invokeSync`, but waits for results that are promises. */
  invokeAsync(methodName: string, args?: unknown, nameOrList?: Names): Promise<Untyped> {
    // A wrong argument throws, and anything later rejects.
    const invocation = this.#invocation(methodName, nameOrList)
    const call = async () => oneOrAll(await Promise.all(callWithArgs(invocation, spread(args))))
    return call()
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

  /** As `invokeSyncEvent`, but waits for results that are promises. */
  invokeAsyncEvent(
    methodName: string,
    copyProps?: object,
    passthruProps?: object,
    nameOrList?: Names,
  ): Promise<PluginEventData | undefined> {
    // A destroyed manager throws, and anything later rejects.
    this[table]()
    const call = async () => {
      if (!this.#options.pluginsEnabled) return undefined
      const invocation = this.#invocation(methodName, nameOrList)
      const { data, results } = callWithEvent(invocation, copyProps, passthruProps)
      await Promise.all(results)
      return data
    }
    return call()
  }

  #invocation(method: string, nameOrList?: Names): Invocation {
    const modules = this[table]()
    expect(typeof method === 'string', 'methodName', 'a string')
    const callees = this[select](nameOrList).map((name) => modules.get(name))
    return this.#options.pluginsEnabled
      ? { method, callees, options: this.#options }
      : { method, callees: [], options: {} }
  }

  #checkMove(eventbus: Eventbus, prepend: string): void {
    this[table]()
    expect(isBus(eventbus), 'targetEventbus', `an 'object'`)
    expect(typeof prepend === 'string', 'eventPrepend', `a 'string'`)
  }

  #close(): void {
    this.#wiring.close()
    this[close]()
  }
}

/** Unlike the bus, the classic manager keeps a place for a method that returned nothing. */
function oneOrAll(results: unknown[]): unknown {
  return results.length > 1 ? results : results[0]
}

function spread(args: unknown): unknown[] {
  return Array.isArray(args) ? args : [args]
}
