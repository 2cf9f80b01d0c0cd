import { describe } from '../../common/errors.js'
import type { Manner } from '../../wasm/generated/glue.js'
import { core } from '../../wasm/load.js'
import { Diagnostics, guarded } from '../driver/diagnostics.js'
import { Driver, type Handlers } from '../driver/driver.js'
import { Names } from '../driver/names.js'
import type { CallRecord, Party } from '../records/call-record.js'
import { readLimits } from '../records/limits.js'
import { rootOf } from '../../common/paths.js'
import type { PluginObject } from '../records/plugin-object.js'
import { BaseRecord, type Services } from '../records/plugin-record.js'
import type { EngineOptions } from '../types/options.js'
import type { Profile } from '../types/profile.js'
import type { Observation } from '../types/reports.js'
import { Events } from './events.js'
import { Handovers } from './handovers.js'

/** The values that go with a plugin's row in the kernel. */
export type PluginRecord = BaseRecord<Runtime>

/** The host's hooks for one start or stop. They resolve to allow it, and reject with the reason to refuse it. */
export type Hooks = (subject: PluginRecord) => Promise<void>

/** What the runtime needs of the host's manager. */
export interface Manager {
  readonly record: PluginRecord
  profileOf(name: string): Profile | undefined
  /** Checks a call to the manager, whatever a subclass has made of its method, and says how it is to run. */
  screen(call: CallRecord): Manner | undefined
  /** Follows one of the manager's own calls, and gives its result. */
  whileCalling(path: string, result: Promise<unknown>): Promise<unknown>
  /** The hooks for a start that a call, a dependant or an event has asked for. */
  hooksForImplicitStart(asker: Party | undefined, method: string): Hooks
  started(record: PluginRecord): void
  stopped(record: PluginRecord): void
  /** Takes a removed plugin's profile out of the manager's lists. */
  forget(name: string): void
  /** The active plugins, in the order in which they started. */
  activeRecords(): PluginRecord[]
  /** Runs one of the manager's methods for the host, whichever call it may be serving. */
  runForHost(method: string, name: string): Promise<unknown>
}

/** What the layers above do for the runtime. */
export interface Behaviour {
  /** Carries out one of the kernel's effects that name plugins. */
  carryOut(runtime: Runtime, kind: number, task: number, detail: number, subject: Uint32Array): void
  /** Reads again what a subclass may have changed, before each start. */
  prepare(record: PluginRecord): void
  /** A call to a plugin that has listeners has come or gone. */
  queueChanged(record: PluginRecord): void
}

/** One engine's kernel with the JavaScript values that go with it. */
export class Runtime implements Handlers, Services {
  readonly driver = new Driver(this)
  readonly names = new Names(this.driver)
  readonly events: Events = new Events(this)
  readonly diagnostics = new Diagnostics()
  readonly handovers = new Handovers()
  readonly options: EngineOptions
  readonly behaviour: Behaviour
  readonly faults = core().Fault
  readonly manners = core().Manner
  /** The registered plugins, as the host may read and delete them. */
  readonly plugins: Record<string, PluginObject> = Object.create(null)
  readonly records = new Map<string, PluginRecord>()
  /** By name id. A removed plugin's record lasts only while calls that it made or served hold it. */
  readonly recordsById = new Map<number, { deref(): PluginRecord | undefined }>()
  /** Hear of every plugin that ends inactive. */
  readonly stopListeners = new Set<(name: string) => void>()
  /** Hears that a plugin has joined or left, or that the host is changing its profile. */
  onProfileChange: ((name: string) => void) | undefined
  manager: Manager | undefined
  observer: ((observation: Observation) => void) | undefined
  callCount = 0
  /** Set once the host has asked for the engine's disposal. */
  disposal: Promise<void> | undefined
  readonly #observers = new Set<{ observer: (observation: Observation) => void }>()

  constructor(options: EngineOptions, behaviour: Behaviour) {
    const {
      profileRules = true,
      requirePeer = true,
      abortCallsOnStop = true,
      shortHooks = true,
      isActiveWaits,
    } = options
    const { activationTimeout } = readLimits('the engine', { activationTimeout: options.activationTimeout })
    this.options = {
      profileRules,
      requirePeer,
      abortCallsOnStop,
      shortHooks,
      isActiveWaits,
      activationTimeout,
    }
    this.behaviour = behaviour
  }

  /** Frameworks wrap only plain objects in proxies, on which private fields would fail. */
  get [Symbol.toStringTag](): string {
    return 'Runtime'
  }

  /** Adds an observer, and returns what removes it. */
  observe(observer: (observation: Observation) => void): () => void {
    const entry = { observer }
    this.#observers.add(entry)
    this.observer = (observation) => {
      for (const each of this.#observers) guarded(() => each.observer(observation), console.error)
    }
    return () => {
      this.#observers.delete(entry)
      if (!this.#observers.size) this.observer = undefined
    }
  }

  /** A record that is in no table yet. */
  createRecord(plugin: PluginObject): PluginRecord {
    const id = this.names.id(plugin.name)
    return new BaseRecord<Runtime>(this, plugin, id, this.events.topicsOf(id))
  }

  /** The record of a registered plugin. */
  find(name: string): PluginRecord | undefined {
    return this.plugins[name] && this.records.get(name)
  }

  /** The record of the plugin that a call's path leads to. Most paths are just a name, and need no cutting. */
  reach(path: string): PluginRecord | undefined {
    const record = this.find(path)
    return record?.isReachable ? record : this.find(rootOf(path))
  }

  /** The record that goes with one of the kernel's rows, which may be that of a removed plugin. */
  recordWithId(id: number): PluginRecord | undefined {
    return this.recordsById.get(id)?.deref()
  }

  effect(kind: number, task: number, detail: number, subject: Uint32Array): void {
    this.behaviour.carryOut(this, kind, task, detail, subject)
  }

  idle(): void {
    const released = this.names.sweep()
    if (!released) return
    for (const id of released) {
      this.recordsById.delete(id)
      this.events.forgetSource(id)
    }
  }

  crashed(error: unknown): void {
    const message = `The engine met an error that it did not expect: ${describe(error)}`
    this.diagnostics.report({ code: 'HOOK_FAILED', plugin: 'manager', message, cause: error })
  }
}
