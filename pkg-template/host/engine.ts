import { observe, runtimeOf } from './internals.js'
import type { PluginManager } from './manager.js'
import { Plugin } from './plugin.js'
import { dispose, register, remove } from './registration.js'
import { Runtime } from './runtime/runtime.js'
import { takeSnapshot } from './runtime/snapshot.js'
import type { PluginOptions } from './types/options.js'
import type { Profile } from './types/profile.js'
import type { Diagnostic, EngineSnapshot, Observation } from './types/reports.js'

/** Registers plugins and carries their calls and events. Register a `PluginManager` with it to start them. */
export class Engine {
  /** @internal */
  readonly [runtimeOf] = new Runtime(Plugin.prototype)
  // Private on the Remix engine too, but hosts reach for both.
  private readonly plugins = this[runtimeOf].plugins
  private manager: PluginManager | undefined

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
    const add = (plugin: Plugin) => {
      register(this[runtimeOf], plugin, () => {
        this.manager = this[runtimeOf].manager?.seat.plugin as PluginManager | undefined
        this.manager?.addProfile(plugin.profile)
        if (this.setPluginOption) plugin.setOptions(this.setPluginOption(plugin.profile))
      })
      plugin.onRegistration?.()
      this.onRegistration?.(plugin)
      return plugin.name
    }
    return Array.isArray(plugins) ? plugins.map(add) : add(plugins)
  }

  /** Whether a plugin of this name is registered. */
  isRegistered(name: string): boolean {
    return this.plugins[name] !== undefined
  }

  /** Deactivates plugins and frees their names. A plugin whose `deactivate` fails is removed all the same. */
  remove(names: string | string[]): Promise<void> | Promise<void[]> {
    const runtime = this[runtimeOf]
    return Array.isArray(names)
      ? Promise.all(names.map((name) => remove(runtime, name)))
      : remove(runtime, names)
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
    return (this[runtimeOf].disposal ??= dispose(this[runtimeOf]))
  }

  /** @internal */
  [observe](observer: (observation: Observation) => void): () => void {
    return this[runtimeOf].observe(observer)
  }
}
