import type { Engine } from '../../host/engine.js'
import { failure } from '../../host/errors.js'
import { readSandbox, type SandboxOptions } from '../script/options.js'
import { clearStorage } from '../script/storage.js'
import { openTable, type Table } from '../script/table.js'
import { consentNeeded, type ConsentRequest } from './consent.js'
import { Deployment, ownerOf, pluginNames } from './deployment.js'
import { askInDialog } from './dialog.js'
import { readPackage, type ReadOptions } from './read.js'
import { extensionOf, instancesFor, readProperty } from './reearth.js'
import type { Instance, PackageInfo, Property, StoredPackage, ZipSource } from './types.js'

/** How a host installs and runs packages. */
export interface PackageManagerOptions extends SandboxOptions {
  /** Asks the user before a package first runs, and when an update wants more. By default, a dialog does. */
  consent?: (request: ConsentRequest) => boolean | Promise<boolean>
}

let opened: Table<StoredPackage> | undefined
const table = () => (opened ??= openTable('mortise-packages', 1))
const save = (stored: StoredPackage) => table().update([stored.manifest.id], () => stored)

/** Installs zip packages as plugins of an engine, and keeps them in IndexedDB. Changes happen one at a time. */
export class PackageManager {
  readonly #deployment: Deployment
  readonly #consent: NonNullable<PackageManagerOptions['consent']>
  /** Why plugins did not start, by package id. */
  readonly #errors = new Map<string, Error[]>()
  #last: Promise<unknown> = Promise.resolve()

  constructor(engine: Engine, { consent = askInDialog, ...options }: PackageManagerOptions = {}) {
    readSandbox('A PackageManager', options)
    this.#deployment = new Deployment(engine, options)
    this.#consent = consent
  }

  /** @internal Frameworks wrap only plain objects in proxies, on which private fields would fail. */
  get [Symbol.toStringTag](): string {
    return 'PackageManager'
  }

  /**
   * Registers the installed packages, and starts the plugins that `activate` accepts: by default, all.
   * Call it once the host's own plugins are registered. A package that fails has `errors` and stops no other.
   */
  restore({ activate = () => true }: { activate?: (plugin: string) => boolean } = {}): Promise<
    PackageInfo[]
  > {
    return this.#inTurn(async () => {
      const all = (await table().entries()).map(([, stored]) => stored)
      const added: StoredPackage[] = []
      for (const stored of all.filter(({ manifest }) => !this.#deployment.packages.has(manifest.id))) {
        try {
          await this.#deployment.add(stored)
          added.push(stored)
        } catch (error) {
          this.#errors.set(stored.manifest.id, [error as Error])
        }
      }
      await Promise.all(
        added.map((stored) =>
          this.#start(
            stored,
            pluginNames(stored).filter((name) => activate(name)),
          ),
        ),
      )
      return all.map((stored) => this.#describe(stored))
    })
  }

  /** The installed packages. */
  async list(): Promise<PackageInfo[]> {
    return (await table().entries()).map(([, stored]) => this.#describe(stored))
  }

  /**
   * Checks a zip, asks for consent, starts it and stores it. A zip with the id of an installed package
   * updates it. If any step fails, what was installed before stays.
   */
  install(zip: ZipSource, options?: ReadOptions): Promise<PackageInfo> {
    return this.#inTurn(async () => {
      const unpacked = await readPackage(zip, options)
      const { id, name } = unpacked.manifest
      const previous = await table().get([id])
      const stored = { ...unpacked, instances: instancesFor(unpacked.manifest, previous) }
      this.#deployment.checkNames(stored)
      const request = consentNeeded(stored, previous?.manifest)
      if (request && (await this.#consent(request)) !== true) {
        throw failure(
          'DENIED',
          `"${name}" was not ${previous ? 'updated' : 'installed'}: consent was refused.`,
        )
      }
      await this.#replace(stored, previous)
      const dropped = previous
        ? pluginNames(previous).filter((old) => !pluginNames(stored).includes(old))
        : []
      for (const plugin of dropped) await clearStorage(ownerOf(id, plugin))
      return this.#describe(stored)
    })
  }

  /** Stops a package, and deletes it with its storage. */
  uninstall(id: string): Promise<void> {
    return this.#inTurn(async () => {
      await this.#find(id)
      await this.#undeploy(id)
      // Storage first: data must not outlive its package and pass to the next with that id.
      await clearStorage(ownerOf(id))
      await table().clear([id])
      this.#errors.delete(id)
    })
  }

  /** Starts one more instance of a Re:Earth extension, and resolves with its plugin's name. */
  addInstance(id: string, extension: string, property: Property = {}): Promise<string> {
    return this.#inTurn(async () => {
      const before = await this.#find(id)
      let number = 2
      while (pluginNames(before).includes(`${id}/${extension}/${number}`)) number++
      const name = `${id}/${extension}/${number}`
      const instance = { name, extension, property: readProperty(extensionOf(before, extension), property) }
      const stored = { ...before, instances: [...before.instances, instance] }
      try {
        await this.#deployment.add(stored)
        for (const error of (await this.#deployment.start([name])).values()) throw error
        await save(stored)
      } catch (error) {
        await this.#deployment.remove(id, [name], before)
        throw error
      }
      return name
    })
  }

  /** Stops an instance of a Re:Earth extension, and deletes it with its storage. */
  removeInstance(plugin: string): Promise<void> {
    return this.#inTurn(async () => {
      const [before, instance] = await this.#findInstance(plugin)
      const stored = { ...before, instances: before.instances.filter((each) => each !== instance) }
      await this.#deployment.remove(stored.manifest.id, [plugin], stored)
      await clearStorage(ownerOf(stored.manifest.id, plugin))
      await save(stored)
    })
  }

  /** Replaces the property values of an instance of a Re:Earth extension, which hears `update`. */
  setProperty(plugin: string, values: Property): Promise<void> {
    return this.#inTurn(async () => {
      const [before, instance] = await this.#findInstance(plugin)
      const property = readProperty(extensionOf(before, instance.extension), values)
      const instances = before.instances.map((each) => (each === instance ? { ...each, property } : each))
      await save({ ...before, instances })
      await this.#deployment.add({ ...before, instances })
      this.#deployment.announceUpdate(plugin)
    })
  }

  /** Runs `stored` in place of `previous`, and stores it only once it has started. */
  async #replace(stored: StoredPackage, previous?: StoredPackage): Promise<void> {
    const { id } = stored.manifest
    const names = pluginNames(stored)
    const wereActive = previous ? this.#deployment.active(pluginNames(previous)) : []
    await this.#undeploy(id)
    try {
      await this.#deployment.add(stored)
      const errors = await this.#start(stored, names)
      // One extension that needs a map does not keep out the rest, but an update may not break what ran.
      for (const [name, error] of errors)
        if (errors.size === names.length || wereActive.includes(name)) throw error
      await save(stored)
    } catch (error) {
      await this.#undeploy(id)
      if (previous) {
        await this.#deployment.add(previous)
        await this.#start(previous, wereActive)
      } else {
        await clearStorage(ownerOf(id))
      }
      throw error
    }
  }

  async #start({ manifest }: StoredPackage, names: string[]): Promise<Map<string, Error>> {
    const errors = await this.#deployment.start(names)
    this.#errors.set(manifest.id, [...errors.values()])
    return errors
  }

  async #undeploy(id: string): Promise<void> {
    const deployed = this.#deployment.packages.get(id)
    if (deployed) await this.#deployment.remove(id, pluginNames(deployed))
  }

  async #find(id: string): Promise<StoredPackage> {
    const stored = await table().get([String(id)])
    if (!stored) throw failure('NOT_REGISTERED', `No package "${id}" is installed.`)
    return stored
  }

  async #findInstance(plugin: string): Promise<[StoredPackage, Instance]> {
    const stored = await this.#find(String(plugin).split('/')[0])
    const instance = stored.instances.find(({ name }) => name === plugin)
    if (!instance) throw failure('NOT_REGISTERED', `"${plugin}" is not an instance of a Re:Earth extension.`)
    return [stored, instance]
  }

  #describe(stored: StoredPackage): PackageInfo {
    const errors = [...(this.#errors.get(stored.manifest.id) ?? [])]
    return {
      manifest: structuredClone(stored.manifest),
      sha256: stored.sha256,
      plugins: pluginNames(stored),
      errors,
    }
  }

  #inTurn<T>(change: () => Promise<T>): Promise<T> {
    const result = this.#last.then(change)
    this.#last = result.catch(() => {})
    return result
  }
}
