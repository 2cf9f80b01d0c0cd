import type { Engine } from 'mortise-engine'
import { Shelf } from '../shelf.js'
import { messageOf } from '../text.js'
import type { Catalog, Listing } from './catalog.js'
import { createConnector, Frame2018 } from './connectors.js'
import { type Declaration, readDeclaration } from './declaration.js'

/** The plugins that are loaded from a URL: frames, workers and sockets. */
export class RemotePlugins {
  readonly #engine: Engine
  readonly #catalog: Catalog
  readonly #shelf = new Shelf('plugins')

  constructor(engine: Engine, catalog: Catalog) {
    this.#engine = engine
    this.#catalog = catalog
  }

  /** Loads the plugins that the user added on earlier visits. One that fails stays stored. */
  restore(): void {
    for (const name of this.#shelf.names()) {
      try {
        this.load(readDeclaration(this.#shelf.get(name)!), () => this.#uninstall(name))
      } catch (error) {
        this.#catalog.failed.fire(name, messageOf(error))
      }
    }
  }

  /** Loads a plugin, now and on later visits. */
  async add(declaration: Declaration): Promise<void> {
    const { name } = declaration
    this.load(declaration, () => this.#uninstall(name))
    try {
      this.#shelf.set(name, JSON.stringify(declaration))
    } catch (error) {
      await this.#uninstall(name)
      throw error
    }
  }

  /** Loads a plugin for this visit. */
  load(declaration: Declaration, uninstall?: Listing['uninstall']): void {
    const { name, displayName: label = name, connector: kind, url, description, permissions } = declaration
    if (this.#engine.isRegistered(name)) throw new Error(`There is already a plugin named "${name}".`)
    const plugin = createConnector(declaration, () => this.#catalog.changed.fire())
    const isSilent = () => plugin instanceof Frame2018 && plugin.isSilent
    this.#engine.register(plugin)
    this.#catalog.list({ name, label, kind, source: url, description, permissions, isSilent, uninstall })
  }

  async #uninstall(name: string): Promise<void> {
    await this.#engine.remove(name)
    this.#shelf.delete(name)
    await this.#catalog.discard(name)
  }
}
