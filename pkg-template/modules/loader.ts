import type { Engine } from '../host/internal.js'
import { printConfig, type PluginConfig } from './config.js'
import type { Deadline } from './deadline.js'
import { EngineRunner } from './engine-runner.js'
import { PluginEntry } from './entry.js'
import { DirectRunner } from './runner.js'
import { givenSource, importSource, type Source } from './source.js'
import type { Wiring } from './wiring.js'

/** Spells adding, removing, reloading and moving a module as starts and stops of its runner. */
export class Loader {
  readonly #importing = new Set<string>()
  readonly #leaving = new WeakSet<PluginEntry>()
  readonly #reloads = new WeakMap<PluginEntry, Promise<unknown>>()

  /** @param table The modules by name. It throws once the manager is destroyed. */
  constructor(
    private readonly table: () => Map<string, PluginEntry>,
    private readonly wiring: Wiring,
    private readonly deadline: Deadline,
    private readonly engine: Engine | undefined,
  ) {}

  /** Enters a module in the table and starts it. If that fails, it is taken out again. */
  async add(config: PluginConfig, moduleData?: object): Promise<PluginEntry> {
    const { name } = config
    if (this.table().has(name) || this.#importing.has(name)) {
      const state = this.table().has(name) ? 'already exists' : 'is already being loaded'
      throw new Error(`A plugin ${state} with name: ${name} for entry:\n${printConfig(config)}`)
    }
    let source = givenSource(config)
    this.#importing.add(name)
    try {
      source ??= await this.#import(config)
    } finally {
      this.#importing.delete(name)
    }
    const entry = this.#enter(config, source, moduleData)
    try {
      await entry.runner.start()
    } catch (error) {
      await this.remove(entry)
      throw error
    }
    return entry
  }

  /** Stops a module and forgets it, whatever its hook does. Gives what was thrown, unless it is leaving already. */
  async remove(entry: PluginEntry): Promise<unknown[] | undefined> {
    if (this.#leaving.has(entry)) return undefined
    this.#leaving.add(entry)
    const entries = this.table()
    const errors: unknown[] = []
    await entry.runner.leave().catch((error) => errors.push(error))
    entry.eventbusProxy.destroy()
    entries.delete(entry.name)
    return errors
  }

  /** Stops a module and starts it, or `instance`, again. Gives what its hooks threw, unless it is leaving. */
  reload(entry: PluginEntry, instance?: object): Promise<unknown[] | undefined> {
    // Reloads of one module take turns, or one would unload what the other is still loading.
    const turn = () => this.#reload(entry, instance)
    const reloaded = this.#reloads.get(entry)?.then(turn, turn) ?? turn()
    this.#reloads.set(entry, reloaded)
    return reloaded
  }

  /** Stops the modules that are loaded, runs `change`, and starts them again. Gives what their hooks threw. */
  async restartAround(change: () => void): Promise<unknown[]> {
    const errors: unknown[] = []
    const keep = (error: unknown) => void errors.push(error)
    const loaded = [...this.table().values()].filter((entry) => entry.isLoaded)
    for (const entry of loaded) await entry.runner.stop().catch(keep)
    change()
    for (const entry of loaded) if (!this.#leaving.has(entry)) await entry.runner.start().catch(keep)
    return errors
  }

  async #import(config: PluginConfig): Promise<Source> {
    const source = await importSource(config, this.deadline)
    const how = `${source.type.split('-')[0]}: ${source.location}`
    this.wiring.eventbus.trigger('log:debug', `mortise-engine/modules - ${how}`)
    return source
  }

  #enter(config: PluginConfig, source: Source, moduleData?: object): PluginEntry {
    const { engine, deadline, wiring } = this
    const entries = this.table()
    const entry = new PluginEntry(config, source, moduleData)
    entry.runner = engine
      ? new EngineRunner(engine, entry, deadline, config.profile)
      : new DirectRunner(entry, deadline)
    entry.moveTo(wiring.eventbus, wiring.prepend)
    entries.set(entry.name, entry)
    return entry
  }

  async #reload(entry: PluginEntry, instance: object | undefined): Promise<unknown[] | undefined> {
    const errors: unknown[] = []
    const keep = (error: unknown) => void errors.push(error)
    const parting = await entry.runner.stop().catch(keep)
    if (this.#leaving.has(entry)) return undefined
    // The engine's manager has refused to stop it.
    if (entry.isLoaded && errors.length) throw errors[0]
    entry.instance = instance ?? entry.instance
    entry.handover = { state: parting?.state }
    await entry.runner.start().catch(keep)
    return errors
  }
}
