import { describe, type ErrorCode } from '../../common/errors.js'
import type { Fault } from '../../wasm/generated/glue.js'
import { FAREWELL } from '../../wire/envelope.js'
import type { Diagnostics } from '../driver/diagnostics.js'
import type { Driver } from '../driver/driver.js'
import type { Names } from '../driver/names.js'
import type { EngineOptions } from '../types/options.js'
import type { Profile } from '../types/profile.js'
import type { Observation, PluginState } from '../types/reports.js'
import type { CallRecord, Party } from './call-record.js'
import { Callers } from './callers.js'
import { connectionOf, keepsRules, kindOf } from './keys.js'
import { readLimits } from './limits.js'
import { rootOf } from '../../common/paths.js'
import type { Dispatch, PluginObject, Ports } from './plugin-object.js'
import { reportOptionSlips } from './slips.js'
import type { Subscriber, Subscription, Topic } from './subscription.js'

/** What the records need of their engine. */
export interface Services {
  readonly driver: Driver
  readonly names: Names
  readonly diagnostics: Diagnostics
  readonly faults: typeof Fault
  readonly options: EngineOptions
  readonly manager: { profileOf(name: string): Profile | undefined } | undefined
  readonly observer: ((observation: Observation) => void) | undefined
}

/** What a subclass has overridden of the way from a call's turn to its method. */
export interface Overrides {
  readonly cancelsRequests: boolean
  /** Runs a call's method by way of them. */
  run(call: CallRecord): unknown
  /** Who the caller is, as far as that is known, has changed. */
  showRequest(): void
  afterCall(): void
}

/** What takes a call whose turn has come, if it can do without a method or a promise, and says whether it has. */
export interface Shortcut {
  take(call: CallRecord): boolean
}

/** A plugin's place in one engine: the values that go with its row in the kernel. */
export class BaseRecord<Engine extends Services = Services> implements Party, Subscriber {
  readonly runtime: Engine
  readonly plugin: PluginObject
  readonly name: string
  readonly id: number
  /** Unset if its name, as a call's path, would lead to a service of another plugin. */
  readonly isReachable: boolean
  readonly callers = new Callers()
  readonly topics: Map<string, Topic>
  readonly subscriptions = new Set<Subscription>()
  readonly streams = new Set<{ checkGrant(): void }>()
  /** Its ports as the engine made them. */
  ports: Ports | undefined
  /** Takes off the wrappers that its last `activate` put on its ports, so that the next does not wrap them twice. */
  unwrapPorts: (() => void) | undefined
  /** Hears of each call that it makes through its port. */
  onCall: ((call: CallRecord) => void) | undefined
  /** Whether each call gets a `this` of its own. */
  hasThisPerCall = false
  /** The calls to it that have not settled. Kept only once they have been asked for, as few plugins' ever are. */
  pending: Set<CallRecord> | undefined
  /** What runs when it next ends inactive. */
  readonly whenStopped: (() => void)[] = []
  /** As the kernel last said. It may call, listen and emit unless this is `inactive`. */
  state: PluginState = 'inactive'
  /** Why it last failed to start or stop. */
  failure: unknown
  /** For a connector whose peer has died: why, until it starts again. Its calls fail with this. */
  lostTo: unknown
  /** Absent for a class that has none, whose calls skip them all. */
  overrides: Overrides | undefined
  /** For a connector on the fast lane. */
  shortcut: Shortcut | undefined
  /** Its `app`, made on first use. */
  app: unknown
  /** Whether its questions to `canCall` name the right one of its callers. An old client cannot tell. */
  knowsItsCaller: boolean
  #queueTimeout: unknown
  #checkedOptions: unknown

  constructor(runtime: Engine, plugin: PluginObject, id: number, topics: Map<string, Topic>) {
    this.runtime = runtime
    this.plugin = plugin
    this.name = plugin.name
    this.id = id
    this.isReachable = rootOf(this.name) === this.name
    this.topics = topics
    this.knowsItsCaller = !this.isRemote
  }

  /** Frameworks wrap only plain objects in proxies, on which private fields would fail. */
  get [Symbol.toStringTag](): string {
    return 'PluginRecord'
  }

  /** The plugin, with its protected members in view. */
  get dispatch(): Dispatch {
    return this.plugin as unknown as Dispatch
  }

  get isRemote(): boolean {
    return connectionOf in this.plugin
  }

  /** Its profile as the manager holds it, which `updateProfile` replaces. */
  get profile(): Profile {
    return this.runtime.manager?.profileOf(this.name) ?? this.plugin.profile
  }

  get methods(): string[] {
    const methods: unknown = this.profile.methods
    if (Array.isArray(methods)) return methods
    return methods instanceof Set ? [...methods] : []
  }

  /** The part of a profile that the engine's rules are read from. */
  rulesIn(profile: Profile): Profile {
    const { plugin, runtime } = this
    const hasRules = runtime.options.profileRules || plugin[kindOf] === 'script' || keepsRules in plugin
    return hasRules ? profile : { name: profile.name }
  }

  /** Whether the host has put a function of its own in place of a port. */
  isWrapped(port: keyof Ports): boolean {
    return this.plugin[port] !== this.ports?.[port]
  }

  /** Whether others may call a method, given its name and its name within its service. */
  exposes(method: string, key: string): boolean {
    const { methods } = this
    if (methods.includes(key) || method === 'canDeactivate') return true
    // A client would take these two for the host's own requests, whatever their path.
    if (key === method || (this.isRemote && (method === 'handshake' || method === FAREWELL))) return false
    // A client announces a service that it has prepared as `path.*`.
    const isAnnounced = (name: string) => name.endsWith('.*') && key.startsWith(name.slice(0, -1))
    return (
      methods.includes(method) ||
      this.preparedService(key) !== undefined ||
      (this.isRemote && methods.some(isAnnounced))
    )
  }

  /** What starts the outermost service on a method's path that is prepared and not yet made. */
  preparedService(key: string): (() => Promise<unknown>) | undefined {
    const prepared = this.plugin.activateService ?? {}
    for (let dot = key.indexOf('.'); dot > 0; dot = key.indexOf('.', dot + 1)) {
      if (Object.hasOwn(prepared, key.slice(0, dot))) return prepared[key.slice(0, dot)]
    }
    return undefined
  }

  /** Gives the kernel the plugin's options. One that is malformed is reported, and has its default. */
  syncOptions(): void {
    const options = this.dispatch.options ?? {}
    const isNew = options !== this.#checkedOptions || !Object.is(options.queueTimeout, this.#queueTimeout)
    this.#checkedOptions = options
    this.#queueTimeout = options.queueTimeout
    this.hasThisPerCall = options.thisPerCall === true
    const limits = readLimits(this.name, options, (slip) => isNew && this.report('INVALID_ARGUMENT', slip))
    limits.activationTimeout ??= this.runtime.options.activationTimeout
    if (isNew) reportOptionSlips(this, options)
    this.runtime.driver.direct().setLimits(this.id, limits)
  }

  /** Subclasses assign to `options` at any time, and the Remix engine reads this one for every call. */
  followQueueTimeout(): void {
    if (!Object.is(this.dispatch.options?.queueTimeout, this.#queueTimeout)) this.syncOptions()
  }

  /** Sends a diagnostic about this plugin. */
  report(code: ErrorCode, message: string, cause?: unknown): void {
    const diagnostic = { code, plugin: this.name, message }
    this.runtime.diagnostics.report(cause === undefined ? diagnostic : { ...diagnostic, cause })
  }

  /** Reports that one of the plugin's hooks threw, where there is no promise to reject. */
  readonly hookFailed = (error: unknown): void => {
    this.report('HOOK_FAILED', `A hook of "${this.name}" failed: ${describe(error)}`, error)
  }

  /** The calls to it that have not settled, oldest first. */
  pendingCalls(): CallRecord[] {
    if (!this.pending) {
      const tasks = this.runtime.driver.tasks as unknown as (CallRecord | undefined)[]
      const calls = tasks.filter((task): task is CallRecord => task?.target === this)
      this.pending = new Set(calls.toSorted((a, b) => a.number - b.number))
    }
    return [...this.pending]
  }
}
