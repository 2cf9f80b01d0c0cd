import { failure } from '../host/errors.js'
import { release } from '../host/internals.js'
import { Plugin } from '../host/plugin.js'
import { frozenCopy } from '../plugin-api/values.js'
import { callerOf } from './caller.js'
import { Database } from './database.js'
import { checkLimit } from './options.js'

/** Settings of a `ConfigPlugin`. */
export interface ConfigOptions {
  /** The IndexedDB database. Default: `mortise-config`. */
  database?: string
  /** How much each plugin may keep, in characters of JSON. Default: 5 million. */
  quota?: number
}

/** Version 1: under `[plugin]`, a map from each path to its content as JSON text. */
const FORMAT_VERSION = 1
type Settings = Map<string, string>

/** The `config` service: each plugin's own settings, kept in IndexedDB. */
export class ConfigPlugin extends Plugin {
  readonly #database: Database<Settings>
  readonly #quota: number

  constructor({ database = 'mortise-config', quota = 5_000_000 }: ConfigOptions = {}) {
    // IndexedDB keeps transactions in order, so no call needs to wait for another in the queue.
    super({ name: 'config', methods: ['setConfig', 'getConfig', 'removeConfig'], concurrent: true })
    this.#database = new Database(database, FORMAT_VERSION)
    this.#quota = checkLimit(this.name, 'quota', quota)
  }

  /** @internal Frameworks wrap only plain objects in proxies, on which private fields would fail. */
  get [Symbol.toStringTag](): string {
    return 'ConfigPlugin'
  }

  /** For plugins. Keeps `content`, text or other JSON data, under `path`. Resolves once it is stored. */
  async setConfig(path: string, content: unknown): Promise<void> {
    const plugin = this.#owner('setConfig', path)
    if (content === undefined) throw failure('INVALID_ARGUMENT', `"${plugin}" gave no content for "${path}".`)
    const text = JSON.stringify(frozenCopy(content))
    await this.#database.update([plugin], (settings = new Map()) => {
      const before = sizeOf(settings)
      const after = sizeOf(settings.set(path, text))
      // A plugin that is over a lowered quota may still shrink.
      if (after <= Math.max(before, this.#quota)) return settings
      throw failure(
        'LIMIT_EXCEEDED',
        `The config of "${plugin}" would take ${after} characters, past its quota of ${this.#quota}.`,
      )
    })
  }

  /** For plugins. What the caller keeps under `path`, or `undefined`. */
  async getConfig(path: string): Promise<unknown> {
    const text = (await this.#database.get([this.#owner('getConfig', path)]))?.get(path)
    return text === undefined ? undefined : JSON.parse(text)
  }

  /** For plugins. Forgets what the caller keeps under `path`. */
  async removeConfig(path: string): Promise<void> {
    await this.#database.update([this.#owner('removeConfig', path)], (settings) => {
      settings?.delete(path)
      return settings?.size ? settings : undefined
    })
  }

  /** For the host. Forgets all that a plugin keeps, as when it is uninstalled. */
  async clear(plugin: string): Promise<void> {
    if (typeof plugin !== 'string') throw failure('INVALID_ARGUMENT', 'clear needs the name of a plugin.')
    await this.#database.delete([plugin])
  }

  /** @internal */
  override [release](): void {
    this.#database.close()
  }

  #owner(method: string, path: unknown): string {
    const plugin = callerOf(this, method)
    if (typeof path === 'string') return plugin
    throw failure('INVALID_ARGUMENT', `The path that "${plugin}" gave to ${method} must be text.`)
  }
}

function sizeOf(settings: Settings): number {
  let size = 0
  for (const [path, text] of settings) size += path.length + text.length
  return size
}
