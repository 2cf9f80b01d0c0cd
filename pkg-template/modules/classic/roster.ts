import type { Untyped } from '../../common/untyped.js'
import { close, find, select, table } from '../internals.js'
import { hasMethod, methodNames } from '../invocation.js'
import { copy, destroyed, expect, isIterable, type Names } from '../values.js'
import type { ClassicModule, ClassicPluginData } from './module.js'

/** The half of the classic manager that answers questions. `enabled`, if given, narrows them to those modules. */
export class ClassicRoster {
  #modules: Map<string, ClassicModule> | undefined = new Map()

  /** @internal Frameworks wrap only plain objects in proxies, on which private fields would fail. */
  get [Symbol.toStringTag](): string {
    return 'PluginManager'
  }

  /** Copies of the modules' data. */
  getAllPluginData(enabled?: boolean): ClassicPluginData[] {
    return this.#where(enabled).map((module) => copy(module.data))
  }

  /** The method names of all modules, or of one. */
  getMethodNames(enabled?: boolean, pluginName?: string): string[] {
    const modules = this.#where(enabled).filter(
      ({ name }) => typeof pluginName !== 'string' || name === pluginName,
    )
    return [...new Set(modules.flatMap(({ instance }) => methodNames(instance)))]
  }

  /** A copy of one module's data. */
  getPluginData(pluginName: string): ClassicPluginData | undefined {
    const module = this[find](pluginName)
    return module && copy(module.data)
  }

  /** Whether a module exists and is enabled. */
  getPluginEnabled(pluginName: string): boolean {
    return this[find](pluginName)?.enabled ?? false
  }

  /** The events that a module listens to. */
  getPluginEventNames(pluginName: string): string[] {
    return this[find](pluginName)?.eventProxy?.getEventNames() ?? []
  }

  /** Each method of each module. */
  getPluginMethodNames(enabled?: boolean): { plugin: string; method: string }[] {
    return this.#where(enabled).flatMap(({ name, instance }) =>
      methodNames(instance).map((method) => ({ plugin: name, method })),
    )
  }

  /** The modules' names, in the order of adding. */
  getPluginNames(enabled?: boolean): string[] {
    return this.#where(enabled).map(({ name }) => name)
  }

  /** A copy of the `options` of a module's config. */
  getPluginOptions(pluginName: string): Untyped {
    return this.getPluginData(pluginName)?.plugin.options
  }

  /** The modules that listen to an event. */
  getPluginsByEventName(eventName: string): string[] {
    const names = this.getPluginNames()
    expect(typeof eventName === 'string', 'eventName', `a 'string'`)
    return names.filter((name) => this.getPluginEventNames(name).includes(eventName))
  }

  /** Whether each of the modules is enabled. */
  getPluginsEnabled(pluginNames: Iterable<string>): { pluginName: string; enabled: boolean }[] {
    return this[select](pluginNames).map((pluginName) => ({
      pluginName,
      enabled: this.getPluginEnabled(pluginName),
    }))
  }

  /** The events that each of the modules, or each of all, listens to. */
  getPluginsEventNames(nameOrList?: Names): { pluginName: string; events: string[] }[] {
    return this[select](nameOrList).map((pluginName) => ({
      pluginName,
      events: this.getPluginEventNames(pluginName),
    }))
  }

  /** Whether any module has the method. */
  hasMethod(methodName: string): boolean {
    const modules = this.#where()
    expect(typeof methodName === 'string', 'methodName', 'a string')
    return modules.some((module) => hasMethod(module, methodName))
  }

  /** Whether there is a module of this name. */
  hasPlugin(pluginName: string): boolean {
    return this[find](pluginName) !== undefined
  }

  /** Whether this module has the method. */
  hasPluginMethod(pluginName: string, methodName: string): boolean {
    const module = this[find](pluginName)
    expect(typeof methodName === 'string', 'methodName', 'a string')
    return module !== undefined && hasMethod(module, methodName)
  }

  /** @internal */
  protected [table](): Map<string, ClassicModule> {
    if (!this.#modules) throw destroyed()
    return this.#modules
  }

  /** @internal */
  protected [find](pluginName: string): ClassicModule | undefined {
    const modules = this[table]()
    expect(typeof pluginName === 'string', 'pluginName', 'a string')
    return modules.get(pluginName)
  }

  /** @internal The names that are given, or all. */
  protected [select](nameOrList?: Names): string[] {
    const modules = this[table]()
    if (typeof nameOrList === 'string') return [nameOrList]
    expect(nameOrList === undefined || isIterable(nameOrList), 'nameOrList', 'a string, array, or iterator')
    return [...(nameOrList ?? modules.keys())]
  }

  /** @internal */
  protected [close](): void {
    this.#modules = undefined
  }

  #where(enabled?: boolean): ClassicModule[] {
    const modules = [...this[table]().values()]
    expect(enabled === undefined || typeof enabled === 'boolean', 'enabled', `a 'boolean' or 'undefined'`)
    return modules.filter((module) => enabled === undefined || module.enabled === enabled)
  }
}
