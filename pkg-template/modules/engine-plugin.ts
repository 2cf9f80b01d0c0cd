/** Seats a module in an engine, which then starts, stops, calls and governs it like any other plugin. */
import type { Eventbus } from '../eventbus/eventbus.js'
import { split } from '../eventbus/names.js'
import { EventbusProxy } from '../eventbus/proxy.js'
import type { Engine } from '../host/engine.js'
import { failure } from '../host/errors.js'
import { kindOf, release, runtimeOf } from '../host/internals.js'
import { Plugin } from '../host/plugin.js'
import { methodKey } from '../host/runtime/paths.js'
import type { Profile } from '../host/types/profile.js'
import type { PluginEntry } from './entry.js'
import { hasMethod, methodNames, type PluginEventData } from './invocation.js'

/**
 * A module's profile as a plugin. Without `methods` it exposes all but its hooks and those that start with `_`.
 * Without `events` it emits all that it triggers.
 */
export type ModuleProfile = Omit<Profile, 'name'>

/** @internal The plugin that stands for a module. Activating it loads the module, and deactivating unloads it. */
export class ModulePlugin extends Plugin {
  override readonly [kindOf] = 'module'
  readonly #engine: Engine
  readonly #entry: PluginEntry
  readonly #exposesAll: boolean
  #parting: PluginEventData = {}
  /** The plugins that `stop` took down because they require this one. */
  #dependants: string[] = []

  constructor(engine: Engine, entry: PluginEntry, profile?: ModuleProfile) {
    super({ ...profile, name: entry.name, methods: profile?.methods ?? publicMethods(entry) })
    this.#engine = engine
    this.#entry = entry
    this.#exposesAll = !profile?.methods
    engine.register(this)
  }

  override activate(): Promise<void> {
    if (this.#exposesAll) this.methods = publicMethods(this.#entry)
    return this.#entry.load()
  }

  override async deactivate(): Promise<void> {
    this.#parting = await this.#entry.unload()
  }

  /** The engine may give up on a hook. The module's listeners go all the same. */
  override [release](): void {
    this.#entry.clear()
  }

  /** Has the engine load the module, and start again whatever `stop` took down with it. */
  async start(): Promise<void> {
    await this.#ask('activatePlugin', this.name)
    for (const name of this.#dependants.splice(0)) {
      if (this.#engine.isRegistered(name)) await this.#ask('activatePlugin', name)
    }
  }

  /** Has the engine unload the module. Resolves to the data of its `onPluginUnload`. */
  async stop(): Promise<PluginEventData> {
    const before = this.#actives()
    this.#parting = {}
    try {
      await this.#ask('deactivatePlugin', this.name)
      return this.#parting
    } finally {
      const after = this.#actives()
      this.#dependants = before.filter((name) => name !== this.name && !after.includes(name))
    }
  }

  /** Takes the module out of the engine, unless the host has done so. */
  async leave(): Promise<void> {
    if (this.#isRegistered) await this.#engine.remove(this.name)
  }

  /** A proxy of `eventbus` whose notifications are also this plugin's events. */
  proxyOf(eventbus: Eventbus): EventbusProxy {
    return new EmittingProxy(eventbus, (name, args) => {
      for (const event of split(String(name))) {
        if (this.#entry.isLoaded && (this.profile.events?.includes(event) ?? true)) this.emit(event, ...args)
      }
    })
  }

  protected override callPluginMethod(key: string, args: unknown[]): unknown {
    const entry = this.#entry
    if (!entry.enabled)
      throw failure('NOT_ACTIVE', `Module "${this.name}" is disabled. Enable it with setEnabled.`)
    if (methodKey(key, this.currentRequest?.path) !== key) return super.callPluginMethod(key, args)
    if (hasMethod(entry, key)) return entry.instance[key](...args)
    throw failure('NOT_EXPOSED', `Method ${key} is not implemented by ${this.name}`)
  }

  get #isRegistered(): boolean {
    return this.#engine[runtimeOf].find(this.name)?.plugin === this
  }

  #actives(): string[] {
    return this.#engine[runtimeOf].manager?.activeSeats().map(({ name }) => name) ?? []
  }

  async #ask(change: 'activatePlugin' | 'deactivatePlugin', name: string): Promise<void> {
    const { manager } = this.#engine[runtimeOf]
    if (!this.#isRegistered)
      throw failure('NOT_REGISTERED', `Module "${this.name}" was removed from its engine.`)
    if (!manager) {
      throw failure(
        'NOT_REGISTERED',
        `Module "${this.name}" cannot start: register the engine's own manager first.`,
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

function publicMethods({ instance }: PluginEntry): string[] {
  return methodNames(instance).filter((name) => !/^(_|onPlugin(Load|Unload)$)/.test(name))
}
