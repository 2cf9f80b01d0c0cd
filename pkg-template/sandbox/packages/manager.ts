import { describe } from '../../common/errors.js'
import { OtherTabs } from '../../dom/tabs.js'
import { runtimeOf, type Engine } from '../../host/internal.js'
import { checkOptionNames } from '../../services/options.js'
import { createQueue } from '../../services/storage/queue.js'
import { readSandbox, type SandboxOptions } from '../script/options.js'
import { clearStorage } from '../script/storage.js'
import { createAdmit, summaryOf, type AdmissionOptions, type Admit } from './admission.js'
import { checkAnswer, consentNeeded, type ConsentAnswer, type ConsentRequest } from './consent.js'
import { Deployment, ownerOf, pluginNames, storageName, storageNames } from './deployment.js'
import { askInDialog } from './dialog.js'
import { follow } from './follow.js'
import { load, loadAll, PACKAGES, required, save, whileLocked } from './installed.js'
import { readPackage, type ReadOptions } from './read.js'
import { extensionOf, instanceOf, instancesFor, readProperty } from './reearth.js'
import { clearOthers, replace } from './replace.js'
import { checkRequestedLimits, readCeiling, type Ceiling } from './requested-limits.js'
import { startsWithHost } from './startup.js'
import type {
  Manifest,
  PackageInfo,
  Property,
  RequestedLimits,
  StoredPackage,
  Unpacked,
  ZipSource,
} from './types.js'

/** How a host installs and runs packages. */
export interface PackageManagerOptions extends SandboxOptions, AdmissionOptions {
  /** Asks the user before a package first runs, and when an update wants more or has another key. By default, a dialog does. */
  consent?: (request: ConsentRequest) => ConsentAnswer | Promise<ConsentAnswer>
  /**
   * The most that a manifest's `limits` may ask for. By default each is what `limits` sets, or else 10 s and
   * 256 MiB. On the host's thread there is no more time by default.
   */
  maxLimits?: RequestedLimits
  /** Hears that this engine has taken in another tab's change to a package. No `info` means uninstalled. */
  onChange?: (id: string, info?: PackageInfo) => unknown
}

/** The id of the package that an instance of a Re:Earth extension belongs to. */
const packageOf = (plugin: string) => String(plugin).split('/')[0]

/**
 * Installs zip packages as plugins of an engine, and keeps them in IndexedDB. Changes happen one at a time,
 * and each tab follows those of the others.
 */
export class PackageManager {
  readonly #engine: Engine
  readonly #deployment: Deployment
  readonly #admit: Admit
  readonly #ceiling: Ceiling
  readonly #consent: NonNullable<PackageManagerOptions['consent']>
  readonly #onChange: PackageManagerOptions['onChange']
  /** They tell the id of each package that they change. */
  readonly #tabs = new OtherTabs<string>(PACKAGES)
  readonly #inTurn = createQueue()
  /** What `restore` was given. Until then, packages that other tabs install are left alone. */
  #activate?: (plugin: string, manifest: Manifest) => boolean

  constructor(
    engine: Engine,
    { consent = askInDialog, onChange, maxLimits, host, refuse, ...options }: PackageManagerOptions = {},
  ) {
    readSandbox('A PackageManager', options, ['consent', 'onChange', 'maxLimits', 'host', 'refuse'])
    this.#engine = engine
    this.#ceiling = readCeiling(maxLimits, options)
    this.#admit = createAdmit({ host, refuse })
    this.#deployment = new Deployment(engine, options, this.#ceiling, this.#admit, (plugin, change) =>
      this.#changeProperty(plugin, change),
    )
    this.#consent = consent
    this.#onChange = onChange
    const runtime = engine[runtimeOf]
    this.#tabs.listen((id) => this.#hear(id))
    runtime.stopListeners.add(() => runtime.disposal && this.#tabs.stopListening())
  }

  /** @internal Frameworks wrap only plain objects in proxies, on which private fields would fail. */
  get [Symbol.toStringTag](): string {
    return 'PackageManager'
  }

  /**
   * Registers the installed packages, and starts the plugins that `activate` accepts: by default, all but
   * those with `contributes` or `activationEvents`, which start when they are used.
   * Call it once the host's own plugins are registered. A package that fails has `errors` and stops no other.
   */
  restore(options: { activate?: (plugin: string) => boolean } = {}): Promise<PackageInfo[]> {
    return this.#inTurn(async () => {
      checkOptionNames('restore', options, ['activate'])
      const activate = (plugin: string, manifest: Manifest) =>
        options.activate ? options.activate(plugin) : startsWithHost(manifest)
      const deployment = this.#deployment
      this.#activate = activate
      const all = await loadAll()
      const added: StoredPackage[] = []
      for (const stored of all.filter(({ manifest }) => !deployment.packages.has(manifest.id))) {
        if (await deployment.tryToAdd(stored)) added.push(stored)
      }
      const wanted = (stored: StoredPackage) =>
        pluginNames(stored).filter((name) => activate(name, stored.manifest))
      await Promise.all(added.map((stored) => deployment.startPackage(stored.manifest.id, wanted(stored))))
      return all.map((stored) => this.#describe(stored))
    })
  }

  /** The installed packages. */
  async list(): Promise<PackageInfo[]> {
    return (await loadAll()).map((stored) => this.#describe(stored))
  }

  /**
   * Checks a zip, asks for consent, starts it and stores it. A zip with the id of an installed package
   * updates it. If any step fails, what was installed before stays, with its data.
   */
  install(zip: ZipSource, options?: ReadOptions): Promise<PackageInfo> {
    return this.#inTurn(async () => this.#install(await readPackage(zip, options)))
  }

  /** Stops a package, and deletes it with its storage. */
  uninstall(id: string): Promise<void> {
    return this.#changeInstalled(String(id), async () => {
      // The package first: if that fails, it still has its data.
      await save(id, undefined)
      await this.#deployment.removePackage(id)
      await clearStorage(ownerOf(id))
    })
  }

  /** Starts one more instance of a Re:Earth extension, and resolves with its plugin's name. */
  addInstance(id: string, extension: string, property: Property = {}): Promise<string> {
    return this.#changeInstalled(String(id), async (before) => {
      const taken = new Set(pluginNames(before))
      let number = 2
      while (taken.has(`${id}/${extension}/${number}`)) number++
      const name = `${id}/${extension}/${number}`
      const instance = { name, extension, property: readProperty(extensionOf(before, extension), property) }
      const stored = { ...before, instances: [...before.instances, instance] }
      await clearStorage(ownerOf(id, storageName(stored, name)))
      try {
        await this.#deployment.add(stored)
        for (const error of (await this.#deployment.start([name])).values()) throw error
        await save(id, stored)
      } catch (error) {
        await this.#deployment.remove(id, [name], before)
        await clearStorage(ownerOf(id, storageName(stored, name)))
        throw error
      }
      return name
    })
  }

  /** Stops an instance of a Re:Earth extension, and deletes it with its storage. */
  removeInstance(plugin: string): Promise<void> {
    const id = packageOf(plugin)
    return this.#changeInstalled(id, async (before) => {
      const instance = instanceOf(before, plugin)
      const stored = { ...before, instances: before.instances.filter((each) => each !== instance) }
      await save(id, stored)
      await this.#deployment.remove(id, [plugin], stored)
      await clearStorage(ownerOf(id, storageName(stored, plugin)))
    })
  }

  /** Replaces the property values of an instance of a Re:Earth extension, which hears `update`. */
  setProperty(plugin: string, values: Property): Promise<void> {
    return this.#changeProperty(plugin, () => values)
  }

  #changeProperty(plugin: string, change: (before: Property) => Property): Promise<void> {
    const id = packageOf(plugin)
    return this.#changeInstalled(id, async (before) => {
      const instance = instanceOf(before, plugin)
      const property = readProperty(extensionOf(before, instance.extension), change(instance.property))
      const instances = before.instances.map((each) => (each === instance ? { ...each, property } : each))
      await save(id, { ...before, instances })
      await this.#deployment.add({ ...before, instances })
      this.#deployment.announceUpdate(id, plugin)
    })
  }

  async #install(unpacked: Unpacked): Promise<PackageInfo> {
    const { manifest } = unpacked
    await this.#admit(unpacked)
    checkRequestedLimits(manifest, this.#ceiling)
    const seen = await load(manifest.id)
    this.#deployment.checkNames({ ...unpacked, instances: instancesFor(manifest, seen) })
    // Outside the lock, since a person may take any time.
    const request = consentNeeded(unpacked, seen)
    const answer = request ? await this.#engine.pauseDeadlines(() => this.#consent(request)) : true
    if (request) checkAnswer(request, answer)
    const info = await this.#change(manifest.id, async (previous) => {
      if (previous?.sha256 !== seen?.sha256) return undefined
      const inherits = answer !== 'replace'
      const instances = instancesFor(manifest, inherits ? previous : undefined)
      // Storage under a new name, which the replaced package cannot reach even from a tab where it still runs.
      const storageId = inherits ? previous?.storageId : crypto.randomUUID()
      const stored = { ...unpacked, instances, ...(storageId && { storageId }) }
      await replace(this.#deployment, stored, previous)
      await clearOthers(manifest.id, storageNames(previous), stored)
      return this.#describe(stored)
    })
    // Another tab has changed the package meanwhile, so the question for the user may be another.
    return info ?? this.#install(unpacked)
  }

  /** Changes a package as it now stands, while no other tab can, and then tells them. */
  #change<T>(id: string, change: (before?: StoredPackage) => Promise<T>): Promise<T> {
    return whileLocked(id, async () => {
      const before = await this.#catchUp(id)
      return change(before).finally(() => this.#tabs.tell(id))
    })
  }

  #changeInstalled<T>(id: string, change: (before: StoredPackage) => Promise<T>): Promise<T> {
    return this.#inTurn(() => this.#change(id, async (before) => change(required(id, before))))
  }

  /** Takes in what other tabs have done to a package, and gives it as it is stored. */
  async #catchUp(id: string): Promise<StoredPackage | undefined> {
    const stored = await load(id)
    if (!this.#activate && !this.#deployment.packages.has(id)) return stored
    if (await follow(this.#deployment, id, stored, this.#activate ?? (() => true))) {
      // Not awaited: the host may well ask for a change of its own, which waits for this one.
      Promise.resolve()
        .then(() => this.#onChange?.(id, stored && this.#describe(stored)))
        .catch((cause) => this.#report('HOOK_FAILED', id, 'The PackageManager’s onChange failed', cause))
    }
    return stored
  }

  #hear(id: string): void {
    if (this.#engine[runtimeOf].disposal) return this.#tabs.stopListening()
    this.#inTurn(async () => {
      const deployed = this.#deployment.packages.get(id)
      const stored = await this.#catchUp(id)
      const names = storageNames(deployed)
      const kept = new Set(storageNames(stored))
      if (names.every((name) => kept.has(name))) return
      // A plugin that ran on here may have written after the other tab had deleted its storage.
      await whileLocked(id, async () => clearOthers(id, names, await load(id)))
    }).catch((cause) =>
      this.#report('PLUGIN_ERROR', id, `Another tab’s change to "${id}" was not taken in`, cause),
    )
  }

  #report(code: 'HOOK_FAILED' | 'PLUGIN_ERROR', id: string, problem: string, cause: unknown): void {
    const { diagnostics, disposal } = this.#engine[runtimeOf]
    if (!disposal) diagnostics.report({ code, plugin: id, message: `${problem}: ${describe(cause)}`, cause })
  }

  #describe(stored: StoredPackage): PackageInfo {
    return {
      ...summaryOf(stored),
      plugins: pluginNames(stored),
      errors: [...(this.#deployment.errors.get(stored.manifest.id) ?? [])],
    }
  }
}
