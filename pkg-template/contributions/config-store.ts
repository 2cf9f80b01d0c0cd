import type { SettingsStore } from '../common/contributions.js'
import { failure } from '../common/errors.js'
import { isObject } from '../common/values.js'
import { callFor, type PluginRecord } from '../host/internal.js'
import { ensureActive } from './engine-access.js'

/** Version 1: `{ version, value }` in the owner's config, under `setting:<key>`. */
const FORMAT_VERSION = 1

/** Keeps a plugin's settings in its own part of `config`, so that they count towards its quota and go with it. */
export class ConfigStore implements SettingsStore {
  constructor(
    private readonly owner: PluginRecord,
    private readonly announce: (key: string) => void,
  ) {}

  async get(key: string): Promise<unknown> {
    const stored = await this.#ask('getConfig', key)
    if (!isObject(stored) || typeof stored.version !== 'number') return undefined
    if (stored.version <= FORMAT_VERSION) return stored.value
    throw failure(
      'INVALID_ARGUMENT',
      `The setting "${key}" was stored by a later version of this application: update it.`,
    )
  }

  async set(key: string, value: unknown): Promise<void> {
    // A value in a later format is left as it is.
    await this.get(key)
    if (value === undefined) await this.#ask('removeConfig', key)
    else await this.#ask('setConfig', key, { version: FORMAT_VERSION, value })
    this.announce(key)
  }

  async #ask(method: string, key: string, ...args: unknown[]): Promise<unknown> {
    const { runtime } = this.owner
    if (!runtime.find('config')) {
      throw failure('NOT_REGISTERED', 'Settings are kept in the plugin "config": register a ConfigPlugin.')
    }
    await ensureActive(runtime, 'config')
    return callFor(this.owner, 'config', method, `setting:${key}`, ...args)
  }
}
