import { failure } from './errors.js'
import { observe, runtimeOf } from './internals.js'
import { PluginManager } from './manager.js'
import { Plugin } from './plugin.js'
import { guarded } from './runtime/diagnostics.js'
import { ManagerLink } from './runtime/manager-link.js'
import { Runtime } from './runtime/runtime.js'
import { takeSnapshot } from './runtime/snapshot.js'
import type { PluginOptions } from './types/options.js'
import type { Profile } from './types/profile.js'
import type { Diagnostic, EngineSnapshot, Observation } from './types/reports.js'

/** How long `dispose` waits for one plugin to stop before it goes on to the next. */
const DISPOSE_PATIENCE_MS = 1000

/** Registers plugins and carries their calls and events. Register a `PluginManager` with it to start them. */
export class Engine {
  /** @internal */
  readonly [runtimeOf] = new Runtime(Plugin.prototype)
  // Private on the Remix engine too, but hosts reach for both.
  private readonly plugins = this[runtimeOf].plugins
  private manager: PluginManager | undefined
  readonly #observers = new Set<{ observer: (observation: Observation) => void }>()
  #disposal: Promise<void> | undefined

  /** Runs after each plugin is registered. */
  onRegistration?(plugin: Plugin): void
  /** Gives the options of each plugin as it is registered. */
  setPluginOption?(profile: Profile): PluginOptions

  /** Resolves once the engine can be used, which is at once. */
  async onload(callback?: () => void): Promise<void> {
    callback?.()
  }

  /** Adds plugins, inactive, and returns their names. */
  register(plugins: Plugin | Plugin[]): string | string[] {
    return Array.isArray(plugins) ? plugins.map((plugin) => this.#register(plugin)) : this.#register(plugins)
  }

  #register(plugin: Plugin): string {
    const runtime = this[runtimeOf]
    if (typeof plugin?.activate !== 'function' || !plugin.profile) {
      throw failure('INVALID_ARGUMENT', 'register takes instances of Plugin, each made with a profile.')
    }
    const isManager = plugin.name === 'manager'
    if (isManager && !runtime.plugins.manager && !(plugin instanceof PluginManager)) {
      throw failure('INVALID_ARGUMENT', 'The plugin named "manager" must be a PluginManager of this package.')
    }
    const others = isManager ? Object.values(runtime.plugins) : []
    const seat = runtime.seat(plugin)
    try {
      if (isManager) {
        this.manager = plugin as PluginManager
        runtime.manager = new ManagerLink(seat, PluginManager.prototype)
        this.manager.addProfile(others.map(({ profile }) => profile))
      }
      this.manager?.addProfile(plugin.profile)
      if (this.setPluginOption) plugin.setOptions(this.setPluginOption(plugin.profile))
      seat.syncOptions()
    } catch (error) {
      runtime.unseat(seat)
      throw error
    }
    plugin.onRegistration?.()
    this.onRegistration?.(plugin)
    return plugin.name
  }

  /** Whether a plugin of this name is registered. */
  isRegistered(name: string): boolean {
    return this.plugins[name] !== undefined
  }

  /** Deactivates plugins and frees their names. A plugin whose `deactivate` fails is removed all the same. */
  remove(names: string | string[]): Promise<void> | Promise<void[]> {
    return Array.isArray(names) ? Promise.all(names.map((name) => this.#remove(name))) : this.#remove(names)
  }

  async #remove(name: string): Promise<void> {
    const runtime = this[runtimeOf]
    const seat = runtime.find(name)
    if (!seat) return
    runtime.driver.post((kernel) => kernel.setLeaving(seat.id, true))
    try {
      await runtime.manager?.runForHost('deactivatePlugin', name)
    } finally {
      // A subclass may have refused, or may not have awaited the change.
      if (runtime.find(name) === seat) await runtime.stop(name)
      runtime.unseat(seat)
    }
  }

  /** Hears of faults that no promise carries, and of timeouts and failed starts. Returns what stops it. */
  onDiagnostic(listener: (diagnostic: Diagnostic) => void): () => void {
    const { listeners } = this[runtimeOf].diagnostics
    const entry = { listener }
    listeners.add(entry)
    return () => void listeners.delete(entry)
  }

  /** Every plugin's state and queue, and what each pending call, start or stop waits for. */
  snapshot(): EngineSnapshot {
    return takeSnapshot(this[runtimeOf])
  }

  /** Stops every plugin, the latest first, rejects what is still pending, and frees timers and wasm memory. */
  dispose(): Promise<void> {
    return (this.#disposal ??= this.#dispose())
  }

  async #dispose(): Promise<void> {
    const runtime = this[runtimeOf]
    const { driver, seats } = runtime
    driver.post((kernel) => seats.forEach(({ id }) => kernel.setLeaving(id, true)))
    for (const { name } of runtime.manager?.activeSeats().toReversed() ?? []) {
      // oxlint-disable-next-line no-await-in-loop -- a plugin may need those before it while it stops
      await driver.within(DISPOSE_PATIENCE_MS, runtime.stop(name))
    }
    await runtime.dispose()
  }

  /** @internal */
  [observe](observer: (observation: Observation) => void): () => void {
    const runtime = this[runtimeOf]
    const entry = { observer }
    this.#observers.add(entry)
    runtime.observer = (observation) => {
      for (const each of this.#observers) guarded(() => each.observer(observation), console.error)
    }
    return () => {
      this.#observers.delete(entry)
      if (!this.#observers.size) runtime.observer = undefined
    }
  }
}
