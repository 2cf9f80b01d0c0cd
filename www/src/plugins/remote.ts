import type { Engine } from 'mortise-engine'
import { Shelf } from '../shelf.js'
import { messageOf } from '../text.js'
import { isLazy, type Catalog, type Listing } from './catalog.js'
import { createConnector, Frame2018 } from './connectors.js'
import { type Declaration, readDeclaration } from './declaration.js'

/** The plugins that are loaded from a URL: frames, workers and sockets. */
export class RemotePlugins {
  readonly #engine: Engine
  readonly #catalog: Catalog
  readonly #shelf = new Shelf('plugins')
  /** The stored declaration that each of the user's plugins was loaded from. */
  readonly #loaded = new Map<string, string>()

  constructor(engine: Engine, catalog: Catalog) {
    this.#engine = engine
    this.#catalog = catalog
  }

  /** Loads the plugins that the user added on earlier visits, and follows what other tabs add and remove. */
  restore(): void {
    for (const name of this.#shelf.names()) void this.#follow(name)
    let changes = Promise.resolve()
    this.#shelf.watch((name) => (changes = changes.then(() => this.#follow(name))))
  }

  /** Loads a plugin, now and on later visits. */
  async add(declaration: Declaration): Promise<void> {
    const { name } = declaration
    this.load(declaration, () => this.#uninstall(name))
    const text = JSON.stringify(declaration)
    this.#loaded.set(name, text)
    try {
      this.#shelf.set(name, text)
    } catch (error) {
      await this.#uninstall(name)
      throw error
    }
  }

  /** Loads a plugin for this visit. */
  load(declaration: Declaration, uninstall?: Listing['uninstall']): void {
    const {
      name,
      displayName: label = name,
      connector: kind,
      url,
      description,
      permissions,
      contributes,
    } = declaration
    if (this.#engine.isRegistered(name)) throw new Error(`There is already a plugin named "${name}".`)
    const plugin = createConnector(declaration, () => this.#catalog.changed.fire())
    const isSilent = () => plugin instanceof Frame2018 && plugin.isSilent
    this.#engine.register(plugin)
    this.#catalog.list({
      name,
      label,
      kind,
      source: url,
      description,
      permissions,
      contributes,
      isLazy: isLazy(declaration),
      isSilent,
      uninstall,
    })
  }

  /** Makes one plugin what the storage says. One that fails stays stored. */
  async #follow(name: string): Promise<void> {
    const text = this.#shelf.get(name)
    if (text === this.#loaded.get(name)) return
    try {
      if (this.#loaded.delete(name)) {
        this.#catalog.unlist(name)
        await this.#engine.remove(name)
      }
      if (text === undefined) return
      this.load(readDeclaration(text), () => this.#uninstall(name))
      this.#loaded.set(name, text)
    } catch (error) {
      this.#catalog.failed.fire(name, messageOf(error))
    }
  }

  async #uninstall(name: string): Promise<void> {
    await this.#engine.remove(name)
    this.#loaded.delete(name)
    this.#shelf.delete(name)
    await this.#catalog.discard(name)
  }
}
