import { failure } from '../common/errors.js'
import { keepsRules, Plugin, release } from '../host/internal.js'
import { frozenCopy } from '../plugin-api/values.js'
import { callerOf } from './caller.js'
import { checkLimit, checkOptionNames } from './options.js'
import { Entries, splitRecords, type Entry } from './storage/entries.js'
import { IndexedTable } from './storage/indexed-table.js'
import type { Table } from './storage/table.js'

/** @internal The option by which a test host keeps the config in memory. */
export const configTable = Symbol('table')

/** Settings of a `ConfigPlugin`. */
export interface ConfigOptions {
  /** The IndexedDB database. Default: `mortise-config`. */
  database?: string
  /** How much each plugin may keep, in characters of JSON. Default: 5 million. */
  quota?: number
  /** @internal */
  [configTable]?: Table
}

/** Version 2: the `Entries` of `[plugin]`, each path's content as JSON text. */
const FORMAT_VERSION = 2

const toEntry = (path: string, text: string): Entry => ({ value: text, size: path.length + text.length })

/** The `config` service: each plugin's own settings, kept in IndexedDB. */
export class ConfigPlugin extends Plugin {
  readonly #table: Table
  readonly #quota: number
  /** @internal */
  readonly [keepsRules] = true

  constructor(options: ConfigOptions = {}) {
    // IndexedDB keeps transactions in order, so no call needs to wait for another in the queue.
    super({ name: 'config', methods: ['setConfig', 'getConfig', 'removeConfig'], concurrent: true })
    checkOptionNames('A ConfigPlugin', options, ['database', 'quota'])
    const { database = 'mortise-config', quota = 5_000_000 } = options
    this.#table =
      options[configTable] ??
      new IndexedTable({
        name: database,
        version: FORMAT_VERSION,
        upgrade: (records) => splitRecords(records, toEntry),
      })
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
    const entry = toEntry(path, JSON.stringify(frozenCopy(content)))
    const checkGrowth = (total: number) => {
      if (total <= this.#quota) return
      throw failure(
        'LIMIT_EXCEEDED',
        `The config of "${plugin}" would take ${total} characters, past its quota of ${this.#quota}.`,
      )
    }
    await this.#table.write((records) => new Entries(records, [plugin]).set(path, entry, checkGrowth))
  }

  /** For plugins. What the caller keeps under `path`, or `undefined`. */
  async getConfig(path: string): Promise<unknown> {
    const plugin = this.#owner('getConfig', path)
    const text = await this.#table.read((records) => new Entries(records, [plugin]).get(path))
    return text === undefined ? undefined : JSON.parse(text as string)
  }

  /** For plugins. Forgets what the caller keeps under `path`. */
  async removeConfig(path: string): Promise<void> {
    const plugin = this.#owner('removeConfig', path)
    await this.#table.write((records) => new Entries(records, [plugin]).delete(path))
  }

  /** For the host. Forgets all that a plugin keeps, as when it is uninstalled. */
  async clear(plugin: string): Promise<void> {
    if (typeof plugin !== 'string') throw failure('INVALID_ARGUMENT', 'clear needs the name of a plugin.')
    await this.#table.write((records) => new Entries(records, [plugin]).clear())
  }

  /** @internal */
  override [release](): void {
    if (this.#table instanceof IndexedTable) this.#table.close()
  }

  #owner(method: string, path: unknown): string {
    const plugin = callerOf(this, method)
    if (typeof path === 'string') return plugin
    throw failure('INVALID_ARGUMENT', `The path that "${plugin}" gave to ${method} must be text.`)
  }
}
