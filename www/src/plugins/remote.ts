import {
  defaultNotifications,
  type Engine,
  IframePlugin,
  WebsocketPlugin,
  WebWorkerPlugin,
} from 'mortise-engine'
import { Shelf } from '../shelf.js'
import { messageOf } from '../text.js'
import type { Catalog, Listing } from './catalog.js'
import { type Declaration, readDeclaration } from './declaration.js'

/** 2018 plugins cannot subscribe, so the host chooses what they hear. */
const notifications = [
  ...defaultNotifications,
  { plugin: 'editor', event: 'currentFileChanged', to: 'all' as const },
  { plugin: 'theme', event: 'themeChanged', to: 'all' as const },
]

function createPlugin({ connector, ...fields }: Declaration) {
  const profile = { ...fields, methods: fields.methods ?? [] }
  // An isolated worker may come from any origin, and cannot read the workbench's storage.
  if (connector === 'worker') return new WebWorkerPlugin(profile, { notifications, isolate: true })
  if (connector === 'socket') return new WebsocketPlugin(profile, { notifications })
  return new IframePlugin({ ...profile, location: 'sidePanel' }, { notifications })
}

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
    const { name, displayName = name, connector, protocol, url, description, permissions } = declaration
    if (this.#engine.isRegistered(name)) throw new Error(`There is already a plugin named "${name}".`)
    this.#engine.register(createPlugin(declaration))
    const kind = connector === 'frame' && protocol ? '2018 frame' : connector
    this.#catalog.list({ name, label: displayName, kind, source: url, description, permissions, uninstall })
  }

  async #uninstall(name: string): Promise<void> {
    this.#catalog.unlist(name)
    this.#shelf.delete(name)
    await this.#engine.remove(name)
  }
}
