import { settingChanged, settingsOf } from '../../common/contributions.js'
import { failure } from '../../common/errors.js'
import { runtimeOf, type Engine } from '../../host/internal.js'
import { ScriptPlugin } from '../script-plugin.js'
import { bridgeOf, packaged } from '../script/internals.js'
import type { SandboxOptions } from '../script/options.js'
import { RELAY, type ReearthState } from '../script/protocol.js'
import { storageOf } from '../script/storage.js'
import type { Admit } from './admission.js'
import { required } from './installed.js'
import { PropertySettings, type ChangeProperty } from './property-settings.js'
import { scriptOf } from './read.js'
import { extensionOf, instanceOf, Relay, stateOf } from './reearth.js'
import { grantedLimits, type Ceiling } from './requested-limits.js'
import { activationOf } from './startup.js'
import type { Trial } from './trial.js'
import type { StoredPackage } from './types.js'

/** The names of a package's plugins. */
export function pluginNames({ manifest, instances }: StoredPackage): string[] {
  return manifest.format === 'mortise' ? [manifest.id] : instances.map(({ name }) => name)
}

/** The name under which a package's plugin keeps its storage. */
export function storageName({ storageId }: StoredPackage, plugin: string): string {
  return storageId ? `${plugin}#${storageId}` : plugin
}

/** Those names for all of a package's plugins. */
export function storageNames(stored?: StoredPackage): string[] {
  return stored ? pluginNames(stored).map((plugin) => storageName(stored, plugin)) : []
}

/** Whose storage a package's plugin uses. No host's own script has a key of this form. */
export const ownerOf = (id: string, ...plugin: [string?]) => ['package', id, ...plugin] as string[]

/** The packages that are in an engine, and their plugins. It neither asks nor stores. */
export class Deployment {
  /** By package id. */
  readonly packages = new Map<string, StoredPackage>()
  /** Why plugins did not start, by package id. */
  readonly errors = new Map<string, Error[]>()
  readonly #plugins = new Map<string, ScriptPlugin>()
  readonly #settings = new Map<string, PropertySettings>()
  #relay?: Relay

  constructor(
    private readonly engine: Engine,
    private readonly options: SandboxOptions,
    private readonly ceiling: Ceiling,
    private readonly admit: Admit,
    private readonly changeProperty: ChangeProperty,
  ) {}

  /** Throws if a plugin that is not from this package has one of its names. */
  checkNames(stored: StoredPackage): void {
    const taken = pluginNames(stored).find(
      (name) => name === RELAY || (this.engine.isRegistered(name) && !this.#plugins.has(name)),
    )
    if (taken)
      throw failure('ALREADY_REGISTERED', `The package needs the name "${taken}", which another plugin has.`)
  }

  /** Registers the plugins of `stored` that are not yet in the engine. A `trial` holds back their writes. */
  async add(stored: StoredPackage, trial?: Trial): Promise<void> {
    this.packages.set(stored.manifest.id, stored)
    if (pluginNames(stored).some((name) => !this.#plugins.has(name))) await this.admit(stored)
    this.checkNames(stored)
    if (stored.manifest.format === 'reearth') await this.#startRelay()
    for (const name of pluginNames(stored).filter((each) => !this.#plugins.has(each))) {
      const plugin = this.#create(stored, name, trial)
      this.engine.register(plugin)
      this.#plugins.set(name, plugin)
    }
    this.#publish()
  }

  /** Like `add`, but a failure becomes the package's error. Says whether it went well. */
  async tryToAdd(stored: StoredPackage): Promise<boolean> {
    try {
      await this.add(stored)
      return true
    } catch (error) {
      this.errors.set(stored.manifest.id, [error as Error])
      return false
    }
  }

  /** Takes a whole package out of the engine, if it is there. */
  async removePackage(id: string): Promise<void> {
    const deployed = this.packages.get(id)
    if (deployed) await this.remove(id, pluginNames(deployed))
    this.errors.delete(id)
  }

  /** Takes plugins out of the engine, and waits for their last writes. `rest` is what remains of their package. */
  async remove(id: string, names: string[], rest?: StoredPackage): Promise<void> {
    for (const name of names) {
      const plugin = this.#plugins.get(name)
      if (!plugin) continue
      await this.engine.remove(name)
      this.#plugins.delete(name)
      this.#settings.delete(name)
      await plugin[bridgeOf].idle()
    }
    if (rest) this.packages.set(id, rest)
    else this.packages.delete(id)
    this.#publish()
  }

  /** Activates plugins side by side, and gives the error of each that did not start. */
  async start(names: string[]): Promise<Map<string, Error>> {
    const errors = new Map<string, Error>()
    await Promise.all(
      names.map((name) => this.#activate(name).catch((error: Error) => errors.set(name, error))),
    )
    return errors
  }

  /** Like `start`, and keeps the errors as those of the package. */
  async startPackage(id: string, names: string[]): Promise<Map<string, Error>> {
    const errors = await this.start(names)
    this.errors.set(id, [...errors.values()])
    return errors
  }

  /** Those of `names` that are active. */
  active(names: string[]): string[] {
    const { plugins } = this.engine.snapshot()
    return plugins
      .filter(({ name, state }) => state === 'active' && names.includes(name))
      .map(({ name }) => name)
  }

  /** Fires Re:Earth's `update` in an instance, and `changed` of the plugin `settings`. */
  announceUpdate(id: string, name: string): void {
    this.#notify(name, 'reearth.update', [])
    const { property } = instanceOf(required(id, this.packages.get(id)), name)
    const service = this.engine[runtimeOf].plugins.settings as
      { [settingChanged]?(key: string): void } | undefined
    for (const key of this.#settings.get(name)?.follow(property) ?? []) service?.[settingChanged]?.(key)
  }

  async #activate(name: string): Promise<void> {
    const { manager } = this.engine[runtimeOf]
    if (!manager)
      throw failure('NOT_REGISTERED', 'Register a PluginManager with the engine before any package.')
    await manager.runForHost('activatePlugin', name)
  }

  #create(stored: StoredPackage, name: string, trial?: Trial): ScriptPlugin {
    const { id, version, description, permissions, network, scripts } = stored.manifest
    const instance = stored.instances.find((each) => each.name === name)
    const displayName = instance ? extensionOf(stored, instance.extension).name : stored.manifest.name
    const owner = ownerOf(id, storageName(stored, name))
    const storage = trial ? trial.storageOf(owner) : storageOf(owner)
    const settings = instance && new PropertySettings(stored, instance, this.changeProperty)
    if (settings) this.#settings.set(name, settings)
    const plugin = new ScriptPlugin(
      {
        name,
        displayName,
        version,
        description,
        permissions: [...permissions],
        network,
        hash: stored.sha256,
        ...activationOf(stored.manifest),
        ...(settings && { contributes: settings.contributes }),
      },
      {
        ...this.options,
        limits: grantedLimits(stored.manifest, this.options, this.ceiling),
        code: (instance ? [`${instance.extension}.js`] : scripts).map((path) => scriptOf(stored, path)),
        assets: stored.files,
        [packaged]: { storage, reearth: instance && (() => this.#stateOf(id, name)) },
      },
    )
    return Object.assign(plugin, { [settingsOf]: settings })
  }

  /** Gives news to a running Re:Earth instance. No other package's plugin has a slash in its name. */
  #notify(name: string, topic: `reearth.${string}`, args: unknown[]): void {
    if (String(name).includes('/')) this.#plugins.get(name)?.[bridgeOf].notify(topic, args)
  }

  #stateOf(id: string, name: string): ReearthState {
    const stored = required(id, this.packages.get(id))
    return stateOf(stored, instanceOf(stored, name), [...this.packages.values()])
  }

  /** Keeps what each running instance knows up to date, since it reads that without waiting. */
  #publish(): void {
    for (const [id, { instances }] of this.packages) {
      for (const { name } of instances) this.#notify(name, 'reearth.state', [this.#stateOf(id, name)])
    }
  }

  async #startRelay(): Promise<void> {
    if (!this.#relay) {
      const relay = new Relay((to, message) => this.#notify(to, 'reearth.extensionMessage', [message]))
      this.engine.register(relay)
      this.#relay = relay
    }
    await this.#activate(RELAY)
  }
}
