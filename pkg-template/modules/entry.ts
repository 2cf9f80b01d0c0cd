import type { Untyped } from '../common/untyped.js'
import type { Eventbus } from '../eventbus/eventbus.js'
import type { EventbusProxy } from '../eventbus/proxy.js'
import { spelt } from '../eventbus/registration.js'
import type { EventEntry } from '../eventbus/types.js'
import type { Plugin } from '../host/internal.js'
import { escapeTarget, type PluginConfig, type PluginData } from './config.js'
import { hasMethod, PluginInvokeEvent, withCallees, type PluginEventData } from './invocation.js'
import type { Source } from './source.js'
import { frozenCopy } from './values.js'

/** What has a module's hooks run. Each of its promises settles in bounded time. */
export interface Runner {
  /** The module as a plugin, if an engine runs it. */
  readonly plugin?: Plugin
  /** Loads the module. */
  start(): Promise<void>
  /** Unloads the module, and resolves to the data of its `onPluginUnload`. */
  stop(): Promise<PluginEventData>
  /** Unloads the module for good. */
  leave(): Promise<unknown>
  /** The module's own proxy of `eventbus`. */
  proxyOf(eventbus: Eventbus): EventbusProxy
}

/** One module of a manager. */
export class PluginEntry {
  /** The module's name. */
  readonly name: string
  /** The object whose hooks and methods are called. */
  instance: Untyped
  /** The module's own proxy of the bus. */
  eventbusProxy!: EventbusProxy
  /** What `onPluginLoad` left in `event.data.importmeta`. */
  importmeta: object | undefined
  /** @internal What has its hooks run. */
  runner!: Runner
  /** @internal What the next `onPluginLoad` gets as `event.data`. */
  handover: PluginEventData = {}

  #data: PluginData
  #enabled = true
  #phase: 'unloaded' | 'loaded' | 'unloading' = 'unloaded'
  /** Counts loads, so that a hook which ends late leaves its successor alone. */
  #loads = 0
  /** The listeners that are off the bus while the module is disabled. */
  #parked: EventEntry[] = []

  /** @internal The manager gives it a runner, and then a bus. */
  constructor({ name, options }: PluginConfig, { instance, target, type }: Source, moduleData?: object) {
    this.name = name
    this.instance = instance
    this.#data = frozenCopy({
      manager: { eventPrepend: '', scopedName: name },
      module: moduleData ?? {},
      plugin: { name, target, targetEscaped: escapeTarget(target), type, options: options ?? {} },
    })
  }

  /** @internal Frameworks wrap only plain objects in proxies, on which private fields would fail. */
  get [Symbol.toStringTag](): string {
    return 'PluginEntry'
  }

  /** What the manager knows of the module, frozen. */
  get data(): PluginData {
    return this.#data
  }

  /** While this is false the module's listeners are off the bus, and its methods are not invoked. */
  get enabled(): boolean {
    return this.#enabled
  }

  set enabled(enabled: boolean) {
    this.#enabled = enabled
    if (this.eventbusProxy.isDestroyed) return
    if (enabled) {
      for (const [name, callback, context, options] of this.#parked.splice(0)) {
        this.eventbusProxy.on(name, callback, context, spelt(options))
      }
    } else {
      this.#parked = [...this.#parked, ...this.eventbusProxy.proxyEntries()]
      this.eventbusProxy.off()
    }
  }

  /** @internal False once it has been unloaded, as when its engine has deactivated it. */
  get isLoaded(): boolean {
    return this.#phase !== 'unloaded'
  }

  /**
   * Forgets `importmeta` and the listeners that enabling would bring back, and deletes the instance's `_eventbus`,
   * where modules keep their proxy by convention.
   */
  reset(): void {
    this.#parked = []
    this.importmeta = undefined
    Reflect.deleteProperty(this.instance, '_eventbus')
  }

  /** @internal Gives the module a proxy of `eventbus` in place of any that it had. */
  moveTo(eventbus: Eventbus, eventPrepend: string): void {
    this.eventbusProxy?.destroy()
    this.eventbusProxy = this.runner.proxyOf(eventbus)
    const manager = { eventPrepend, scopedName: `${eventPrepend}:${this.name}` }
    this.#data = frozenCopy({ ...this.#data, manager })
  }

  /** @internal */
  eventFor(data: PluginEventData): PluginInvokeEvent {
    const fields = {
      data,
      eventbus: this.eventbusProxy,
      pluginName: this.name,
      pluginOptions: this.#data.plugin.options,
    }
    const { plugin } = this.runner
    return Object.assign(new PluginInvokeEvent(), fields, plugin && { plugin })
  }

  /** @internal Runs `onPluginLoad`. If that fails, no listener stays. */
  async load(): Promise<void> {
    const { handover } = this
    const load = ++this.#loads
    this.handover = {}
    // An instance that is not loaded may come with an `_eventbus` of its own, which must stay.
    if (this.isLoaded) this.clear()
    else this.#removeListeners()
    this.#phase = 'loaded'
    try {
      this.importmeta = (await this.#run('onPluginLoad', handover)).importmeta
    } catch (error) {
      if (load === this.#loads) this.clear()
      throw error
    }
    // If its runner has given up on it meanwhile, an unload comes next, and that must run.
    this.#phase = 'loaded'
    if (!this.#enabled) this.enabled = false
  }

  /** @internal Runs `onPluginUnload` once for each load, and then removes the listeners whatever it did. */
  async unload(): Promise<PluginEventData> {
    if (this.#phase !== 'loaded') return {}
    const load = this.#loads
    this.#phase = 'unloading'
    try {
      return await this.#run('onPluginUnload', {})
    } finally {
      if (load === this.#loads) this.clear()
    }
  }

  /** @internal Counts the module as unloaded, and removes its listeners. */
  clear(): void {
    this.#phase = 'unloaded'
    this.reset()
    this.#removeListeners()
  }

  #removeListeners(): void {
    this.#parked = []
    if (!this.eventbusProxy.isDestroyed) this.eventbusProxy.off()
  }

  async #run(hook: string, data: PluginEventData): Promise<PluginEventData> {
    if (!hasMethod(this, hook)) return data
    const event = this.eventFor(data)
    const done: unknown = this.instance[hook](event)
    withCallees(data, [this.name])
    await done
    return event.data
  }
}
