import { failure } from '../common/errors.js'
import type { Eventbus } from '../eventbus/eventbus.js'
import { split } from '../eventbus/names.js'
import { EventbusProxy } from '../eventbus/proxy.js'
import { runtimeOf, type Engine } from '../host/internal.js'
import type { ModuleProfile } from './config.js'
import type { Deadline } from './deadline.js'
import { ModulePlugin } from './engine-plugin.js'
import type { PluginEntry, Runner } from './entry.js'
import type { PluginEventData } from './invocation.js'

/** Seats a module in an engine, which then starts, stops, calls and governs it like any other plugin. */
export class EngineRunner implements Runner {
  readonly plugin: ModulePlugin
  readonly #engine: Engine
  readonly #entry: PluginEntry
  /** The plugins that `stop` took down because they require this one. */
  #dependants: string[] = []

  constructor(engine: Engine, entry: PluginEntry, deadline: Deadline, profile?: ModuleProfile) {
    this.plugin = new ModulePlugin(entry, profile)
    this.plugin.setOptions({ activationTimeout: deadline.given })
    this.#engine = engine
    this.#entry = entry
    engine.register(this.plugin)
  }

  /** Has the engine load the module, and start again whatever `stop` took down with it. */
  async start(): Promise<void> {
    await this.#ask('activatePlugin', this.plugin.name)
    for (const name of this.#dependants.splice(0)) {
      if (this.#engine.isRegistered(name)) await this.#ask('activatePlugin', name)
    }
  }

  /** Has the engine unload the module. Resolves to the data of its `onPluginUnload`. */
  async stop(): Promise<PluginEventData> {
    const before = this.#actives()
    this.plugin.parting = {}
    try {
      await this.#ask('deactivatePlugin', this.plugin.name)
      return this.plugin.parting
    } finally {
      const after = this.#actives()
      this.#dependants = before.filter((name) => name !== this.plugin.name && !after.includes(name))
    }
  }

  /** Takes the module out of the engine, unless the host has done so. */
  async leave(): Promise<void> {
    if (this.#isRegistered) await this.#engine.remove(this.plugin.name)
  }

  /** A proxy of `eventbus` whose notifications are also this plugin's events. */
  proxyOf(eventbus: Eventbus): EventbusProxy {
    return new EmittingProxy(eventbus, (name, args) => {
      for (const event of split(String(name))) {
        if (this.#entry.isLoaded && (this.plugin.profile.events?.includes(event) ?? true))
          this.plugin.emit(event, ...args)
      }
    })
  }

  get #isRegistered(): boolean {
    return this.#engine[runtimeOf].find(this.plugin.name)?.plugin === this.plugin
  }

  #actives(): string[] {
    return this.#engine[runtimeOf].manager?.activeRecords().map(({ name }) => name) ?? []
  }

  async #ask(change: 'activatePlugin' | 'deactivatePlugin', name: string): Promise<void> {
    const { manager } = this.#engine[runtimeOf]
    if (!this.#isRegistered)
      throw failure('NOT_REGISTERED', `Module "${this.plugin.name}" was removed from its engine.`)
    if (!manager) {
      throw failure(
        'NOT_REGISTERED',
        `Module "${this.plugin.name}" cannot start: register the engine's own manager first.`,
      )
    }
    await manager.runForHost(change, name)
  }
}

/** `triggerSync` and `triggerAsync` ask for answers, which an engine's event cannot give, so they stay on the bus. */
class EmittingProxy extends EventbusProxy {
  readonly #emit: (name: string, args: unknown[]) => void

  constructor(eventbus: Eventbus, emit: (name: string, args: unknown[]) => void) {
    super(eventbus)
    this.#emit = emit
  }

  override trigger(name: string, ...args: unknown[]): this {
    super.trigger(name, ...args)
    this.#emit(name, args)
    return this
  }

  override triggerDefer(name: string, ...args: unknown[]): this {
    super.triggerDefer(name, ...args)
    setTimeout(() => this.#emit(name, args))
    return this
  }
}
