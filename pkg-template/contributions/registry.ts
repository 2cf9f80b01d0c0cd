import { describe } from '../common/errors.js'
import { guarded, registered, type Plugin, type Runtime } from '../host/internal.js'
import { createRules, type Rules } from '../wasm/contribute.js'
import { parseList, toJson } from './json.js'

/** How many of one plugin's unknown points, or of its bad entries for a point of the host's, are reported. */
const MAX_REPORTS = 20

/** A point that the host has added. */
interface HostPoint {
  validate(entry: unknown, owner: string): unknown
  /** What it has given for each plugin's entries. */
  values: Map<string, unknown[]>
}

const registries = new WeakMap<Runtime, Registry>()

function currentPlatform(): 'mac' | 'win' | 'linux' {
  const { navigator, process } = globalThis as Partial<Record<'navigator' | 'process', { platform?: string }>>
  const name = navigator?.platform ?? process?.platform ?? ''
  if (/^(mac|iphone|ipad|darwin)/i.test(name)) return 'mac'
  return /^win/i.test(name) ? 'win' : 'linux'
}

/** Keeps the rules' registry in step with the profiles of one engine, and tells watchers of changes. */
export class Registry {
  /** Grows with each change of a profile, whose grants may have changed. */
  profileRevision = 0
  readonly #rules = createRules(currentPlatform())
  /** The plugins whose profiles have to be read again. */
  readonly #stale: Set<string>
  /** What the rules hold for each plugin, so that the same is not read and reported twice. */
  readonly #declared = new Map<string, { json: string; isHost: boolean }>()
  readonly #points = new Map<string, HostPoint>()
  /** The plugins that have not been checked for unknown points. That waits, as the host may be about to add them. */
  readonly #unchecked = new Set<string>()
  readonly #watchers = new Set<{ listener: () => unknown }>()
  #revision = 0
  #isAnnouncing = false

  /** The one registry of an engine. */
  static of(runtime: Runtime): Registry {
    const registry = registries.get(runtime) ?? new Registry(runtime)
    registries.set(runtime, registry)
    return registry
  }

  /** That of the engine in which a plugin must be registered to use `method`. */
  static behind(plugin: Plugin, method: string): Registry {
    return Registry.of(registered(plugin, method).runtime)
  }

  private constructor(readonly runtime: Runtime) {
    this.#stale = new Set(runtime.records.keys())
    runtime.onProfileChange = (name) => {
      this.#stale.add(name)
      this.profileRevision++
      this.changed()
    }
    this.changed()
  }

  /** The rules, with every profile as it is now. */
  get rules(): Rules {
    for (const name of this.#stale) {
      this.#stale.delete(name)
      this.#read(name)
    }
    return this.#rules
  }

  /** Grows with each change of any kind. */
  get revision(): number {
    return this.#revision
  }

  /** Notes a change. Watchers hear once of all that are made in one step. */
  changed(): void {
    this.#revision++
    if (this.#isAnnouncing) return
    this.#isAnnouncing = true
    queueMicrotask(() => this.#announce())
  }

  watch(listener: () => unknown): () => void {
    const watcher = { listener }
    this.#watchers.add(watcher)
    return () => void this.#watchers.delete(watcher)
  }

  hasPoint(name: string): boolean {
    return this.#points.has(name) || this.#rules.isBuiltIn(name)
  }

  addPoint(name: string, validate: HostPoint['validate']): void {
    const { rules } = this
    const point = { validate, values: new Map() }
    this.#points.set(name, point)
    for (const owner of this.#declared.keys()) this.#readHostPoint(rules, owner, name, point)
    this.changed()
  }

  /** The entries of a point of the host's, in the order of their owners' names. */
  valuesOf(name: string): { owner: string; value: unknown }[] {
    void this.rules
    const byOwner = [...(this.#points.get(name)?.values ?? [])].toSorted(([a], [b]) => (a < b ? -1 : 1))
    return byOwner.flatMap(([owner, values]) => values.map((value) => ({ owner, value })))
  }

  #read(name: string): void {
    const record = this.runtime.find(name)
    const json = this.#contributesOf(name)
    if (!record || json === undefined) {
      this.#declared.delete(name)
      this.#rules.withdraw(name)
      for (const { values } of this.#points.values()) values.delete(name)
      return
    }
    const isHost = !record.isRemote && !record.rulesIn(record.profile).permissions
    const before = this.#declared.get(name)
    if (before?.json === json && before.isHost === isHost) return
    this.#declared.set(name, { json, isHost })
    this.#unchecked.add(name)
    const problems = parseList<string>(this.#rules.declare(name, isHost, json))
    for (const [pointName, point] of this.#points) this.#readHostPoint(this.#rules, name, pointName, point)
    for (const problem of problems) this.#report(name, problem)
  }

  #contributesOf(name: string): string | undefined {
    try {
      const contributes = this.runtime.find(name)?.profile.contributes
      return contributes == null ? undefined : toJson('contributes', contributes)
    } catch (error) {
      this.#report(name, describe(error))
      return undefined
    }
  }

  #readHostPoint(rules: Rules, owner: string, name: string, point: HostPoint): void {
    const values: unknown[] = []
    const problems: string[] = []
    for (const [path, entry] of parseList<[string, unknown]>(rules.otherEntries(owner, name))) {
      try {
        values.push(point.validate(entry, owner))
      } catch (error) {
        problems.push(`${path} was refused: ${describe(error)}`)
      }
    }
    point.values.set(owner, values)
    for (const problem of problems.slice(0, MAX_REPORTS)) this.#report(owner, problem)
  }

  #announce(): void {
    const { rules } = this
    for (const owner of this.#unchecked) {
      this.#unchecked.delete(owner)
      const unknown = parseList<string>(rules.otherPoints(owner)).filter((name) => !this.#points.has(name))
      for (const name of unknown.slice(0, MAX_REPORTS)) {
        this.#report(owner, `contributes.${name.slice(0, 100)} is not a point that this host has`)
      }
    }
    this.#isAnnouncing = false
    for (const watcher of Array.from(this.#watchers)) {
      if (this.#watchers.has(watcher)) guarded(watcher.listener, (cause) => this.#watcherFailed(cause))
    }
  }

  #watcherFailed(cause: unknown): void {
    const message = `A watcher of contributions failed: ${describe(cause)}`
    this.runtime.diagnostics.report({ code: 'LISTENER_FAILED', plugin: 'manager', message, cause })
  }

  #report(plugin: string, problem: string): void {
    const message = `A contribution of "${plugin}" was skipped: ${problem.replace(/\.$/, '')}.`
    this.runtime.diagnostics.report({ code: 'INVALID_ARGUMENT', plugin, message })
  }
}
