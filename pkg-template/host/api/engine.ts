import { HOST } from '../driver/names.js'
import { heldConnection, observe, runtimeOf } from '../records/keys.js'
import { prepare } from '../remix/old-queue.js'
import { emitQueue } from '../remix/queue-event.js'
import { carryOut } from '../runtime/effects.js'
import { Runtime } from '../runtime/runtime.js'
import { takeSnapshot } from '../runtime/snapshot.js'
import type { EngineOptions, PluginOptions } from '../types/options.js'
import type { Profile } from '../types/profile.js'
import type { Registrable } from '../types/registrable.js'
import type { Diagnostic, EngineSnapshot, Observation } from '../types/reports.js'
import type { PluginConnector } from './connector.js'
import type { PluginManager } from './manager.js'
import type { Plugin } from './plugin.js'
import { dispose, register, remove, whenNameIsFree } from './registration.js'

declare global {
  // As in TypeScript's own library, for a project whose `lib` is older than `using`.
  interface SymbolConstructor {
    readonly asyncDispose: unique symbol
  }
}

/** Registers plugins and carries their calls and events. Register a `PluginManager` with it to start them. */
export class Engine {
  /** @internal */
  readonly [runtimeOf]: Runtime
  // Private on the Remix engine too, but hosts reach for both.
  private readonly plugins: Record<string, Plugin>
  private manager: PluginManager | undefined

  /** Runs after each plugin is registered. */
  onRegistration?(plugin: Plugin): void
  /** Gives the options of each plugin as it is registered. */
  setPluginOption?(profile: Profile): PluginOptions

  constructor(options?: EngineOptions) {
    this[runtimeOf] = new Runtime(options ?? {}, { carryOut, prepare, queueChanged: emitQueue })
    this.plugins = this[runtimeOf].plugins as Record<string, Plugin>
  }

  /** Resolves once the engine can be used, which is at once. */
  async onload(callback?: () => void): Promise<void> {
    callback?.()
  }

  /** Adds plugins, inactive, and returns their names. One whose name is being removed is added when that is done. */
  register(plugins: Registrable | Registrable[]): string | string[]
  // The engine checks the class of each, and drives the older one as it does its own.
  register(plugins: Plugin | Plugin[]): string | string[] {
    const runtime = this[runtimeOf]
    const add = (plugin: Plugin) => {
      register(runtime, plugin, () => {
        this.manager = runtime.manager?.record.plugin as PluginManager | undefined
        this.manager?.addProfile(plugin.profile)
        if (this.setPluginOption) plugin.setOptions(this.setPluginOption(plugin.profile))
      })
      plugin.onRegistration?.()
      this.onRegistration?.(plugin)
    }
    const addInTurn = (plugin: Plugin) => {
      whenNameIsFree(runtime, plugin, add)
      return plugin.name
    }
    return Array.isArray(plugins) ? plugins.map(addInTurn) : addInTurn(plugins)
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

  /**
   * Takes the host's word that the methods which run on in a plugin after their calls have failed will do nothing
   * more. That ends the doubt about its callers. Returns how many there were.
   */
  forgetAbandonedCalls(name: string): number {
    const record = this[runtimeOf].find(name)
    const calls = Array.from(record?.callers.abandoned ?? [])
    const connector = record?.plugin as Partial<PluginConnector> | undefined
    connector?.[heldConnection]?.requests.forgetAbandoned()
    for (const call of calls) call.endSoon(false, undefined)
    return calls.length
  }

  /** Stops every deadline until `work` settles, as for a modal dialog of the host's own. For `promptTimeout` at most. */
  pauseDeadlines<T>(work: PromiseLike<T> | (() => PromiseLike<T> | T)): Promise<T> {
    return this[runtimeOf].driver.whilePersonDecides(HOST, work)
  }

  /** Every plugin's state and queue, and what each pending call, start or stop waits for. */
  snapshot(): EngineSnapshot {
    return takeSnapshot(this[runtimeOf])
  }

  /** Stops every plugin, the latest first, rejects what is still pending, and frees timers and wasm memory. */
  dispose(): Promise<void> {
    return (this[runtimeOf].disposal ??= dispose(this[runtimeOf]))
  }

  /** Calls `dispose` at the end of an `await using`. */
  [Symbol.asyncDispose](): Promise<void> {
    return this.dispose()
  }

  /** @internal */
  [observe](observer: (observation: Observation) => void): () => void {
    return this[runtimeOf].observe(observer)
  }
}
