import { collapse, settle } from '../eventbus/dispatch.js'
import type { Eventbus } from '../eventbus/eventbus.js'
import type { Untyped } from '../common/untyped.js'
import { bind } from './bindings.js'
import type { PluginEntry } from './entry.js'
import {
  callWithArgs,
  callWithEvent,
  hasMethod,
  methodNames,
  type Invocation,
  type PluginEventData,
} from './invocation.js'
import type { PluginManager } from './manager.js'
import type { PluginManagerOptions, PluginSupportImpl } from './options.js'
import { destroyed, expect, listOf, type Names } from './values.js'

/** A method, and the modules to look for it in. The default is all of them. */
export interface MethodQuery {
  /** The method's name. */
  method: string
  /** The modules' names. */
  plugins?: Names
}

/** An invocation with arguments. */
export interface ArgsCall extends MethodQuery {
  /** The arguments. */
  args?: unknown[]
}

/** An invocation with a `PluginInvokeEvent`. */
export interface EventCall extends MethodQuery {
  /** Copied, as JSON, into the event's data. */
  copyProps?: object
  /** Put into the event's data by reference. */
  passthruProps?: object
}

/** Invokes the methods of a manager's enabled modules, directly or through seven events on its bus. */
export class PluginInvokeSupport implements PluginSupportImpl {
  #manager: PluginManager | undefined
  #unbind: (() => void) | undefined

  constructor(pluginManager: PluginManager) {
    this.#manager = pluginManager
  }

  /** @internal Frameworks wrap only plain objects in proxies, on which private fields would fail. */
  get [Symbol.toStringTag](): string {
    return 'PluginInvokeSupport'
  }

  /** Whether this or its manager has been destroyed. */
  get isDestroyed(): boolean {
    return this.#manager?.isDestroyed ?? true
  }

  /** The manager. */
  get pluginManager(): PluginManager {
    if (!this.#manager || this.#manager.isDestroyed) throw destroyed()
    return this.#manager
  }

  /** A copy of the manager's options. */
  get options(): PluginManagerOptions {
    return this.pluginManager.getOptions()
  }

  /** The sorted method names of the modules that match. */
  getMethodNames({ enabled, plugins = [] }: { enabled?: boolean; plugins?: Names } = {}): string[] {
    const entries = this.#namedOrAll(plugins)
    expect(enabled === undefined || typeof enabled === 'boolean', 'enabled', 'a boolean')
    const chosen = entries.filter((entry) => enabled === undefined || entry.enabled === enabled)
    return [...new Set(chosen.flatMap((entry) => methodNames(entry.instance)))].toSorted()
  }

  /** Whether every one of the modules has the method. */
  hasMethod({ method, plugins = [] }: MethodQuery): boolean {
    const manager = this.pluginManager
    expect(typeof method === 'string', 'method', 'a string')
    if (typeof plugins === 'string' && !manager.getPluginEntry(plugins)) return false
    return this.#namedOrAll(plugins).every((entry) => hasMethod(entry, method))
  }

  /** Calls the method and ignores its results. */
  invoke(call: ArgsCall): void {
    this.#call(call)
  }

  /** Calls the method, and returns nothing, the only result, or an array of the results. */
  invokeSync(call: ArgsCall): Untyped {
    return collapse(this.#call(call))
  }

  /** As `invokeSync`, but waits for results that are promises. */
  async invokeAsync(call: ArgsCall): Promise<Untyped> {
    return settle(this.#call(call))
  }

  /** Calls the method with a `PluginInvokeEvent`, and returns the event's data. */
  invokeSyncEvent(call: EventCall): PluginEventData {
    return callWithEvent(this.#invocation(call), call.copyProps, call.passthruProps).data
  }

  /** As `invokeSyncEvent`, but waits for results that are promises. */
  async invokeAsyncEvent(call: EventCall): Promise<PluginEventData> {
    const { data, results } = callWithEvent(this.#invocation(call), call.copyProps, call.passthruProps)
    await Promise.all(results)
    return data
  }

  /** Called by the manager: moves the events to its new bus. */
  setEventbus({ newEventbus, newPrepend }: { newEventbus: Eventbus; newPrepend: string }): void {
    if (this.isDestroyed) throw destroyed()
    const handlers = {
      'async:invoke': this.invokeAsync,
      'async:invoke:event': this.invokeAsyncEvent,
      'get:method:names': this.getMethodNames,
      'has:method': this.hasMethod,
      invoke: this.invoke,
      'sync:invoke': this.invokeSync,
      'sync:invoke:event': this.invokeSyncEvent,
    }
    this.#unbind?.()
    this.#unbind = bind(newEventbus, newPrepend, handlers, this)
  }

  /** Called by the manager. Nothing is kept: the options are read at each invocation. */
  setOptions(_options: PluginManagerOptions): void {
    if (this.isDestroyed) throw destroyed()
  }

  /** Called by the manager: takes the events off the bus. */
  async destroy(): Promise<void> {
    this.#unbind?.()
    this.#manager = this.#unbind = undefined
  }

  #call(call: ArgsCall): unknown[] {
    const invocation = this.#invocation(call)
    expect(call.args === undefined || Array.isArray(call.args), 'args', 'an array')
    return callWithArgs(invocation, call.args)
  }

  #invocation({ method, plugins }: MethodQuery): Invocation {
    const manager = this.pluginManager
    expect(typeof method === 'string', 'method', 'a string')
    const entries = listOf(plugins === undefined ? manager.getPluginMapKeys() : plugins).map((name) =>
      manager.getPluginEntry(name),
    )
    return { method, callees: entries.filter((entry) => entry?.isLoaded), options: manager.getOptions() }
  }

  #namedOrAll(plugins: Names): PluginEntry[] {
    const manager = this.pluginManager
    const names = listOf(plugins)
    return names.length
      ? names.flatMap((name) => manager.getPluginEntry(name) ?? [])
      : [...manager.getPluginMapValues()]
  }
}
