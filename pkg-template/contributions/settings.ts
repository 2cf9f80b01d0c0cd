import { settingChanged, settingsOf, type SettingsStore } from '../common/contributions.js'
import { failure } from '../common/errors.js'
import { OtherTabs } from '../dom/tabs.js'
import { emitLive, keepsRules, Plugin, recordOf, release } from '../host/internal.js'
import { createQueue } from '../services/storage/queue.js'
import { ConfigStore } from './config-store.js'
import { ensureActive, incomingCall } from './engine-access.js'
import { idFrom, MAX_ID_LENGTH } from './ids.js'
import { checkText, toJson } from './json.js'
import { Registry } from './registry.js'
import type { Setting } from './types.js'
import { isLongerThan } from './written-size.js'

/**
 * The `settings` service: the values of the settings that plugins declare. The host reads and writes any, and a
 * plugin its own. It emits `changed(key)`, also for a change in another tab.
 */
export class SettingsPlugin extends Plugin {
  /** @internal */
  readonly [keepsRules] = true
  readonly #tabs = new OtherTabs<string>('mortise-settings')
  /** For each plugin, so that a read sees the write that was asked for before it. */
  readonly #queues = new WeakMap<object, ReturnType<typeof createQueue>>()

  constructor() {
    super({ name: 'settings', methods: ['get', 'update'], events: ['changed'], concurrent: true })
  }

  /** @internal Frameworks wrap only plain objects in proxies, on which private fields would fail. */
  get [Symbol.toStringTag](): string {
    return 'SettingsPlugin'
  }

  /** A setting's value, or its default if it has none that fits its schema. It does not start the owner. */
  async get(key: string): Promise<unknown> {
    const { registry, setting, store, inTurn } = this.#find(key)
    const value = await inTurn(() => store.get(key))
    const fits = value !== undefined && !registry.rules.checkSetting(key, JSON.stringify(value))
    return fits ? value : setting.schema.default
  }

  /** Checks a value against the setting's schema, and stores it. `undefined` goes back to the default. */
  async update(key: string, value: unknown): Promise<void> {
    const { registry, store, inTurn } = this.#find(key)
    // Before it is written out, which could take far longer than its message took to arrive.
    if (isLongerThan(registry.rules.maxSize(), value)) {
      throw failure('LIMIT_EXCEEDED', `The value of "${key}" contains itself, or is larger than 1 MiB.`)
    }
    const json = value === undefined ? undefined : toJson(`The value of "${key}"`, value)
    const problem = json && registry.rules.checkSetting(key, json)
    if (problem) throw failure('INVALID_ARGUMENT', `The setting ${problem}.`)
    await inTurn(async () => {
      // Only an active plugin can emit.
      await ensureActive(registry.runtime, this.name)
      await store.set(key, json && JSON.parse(json))
    })
  }

  /** @internal */
  override activate() {
    this.#tabs.listen((key) => this[settingChanged](key))
    return super.activate()
  }

  /** @internal */
  override [release](): void {
    this.#tabs.stopListening()
  }

  /** @internal */
  [settingChanged](key: string): void {
    if (this[recordOf]) emitLive(this, 'changed', key)
  }

  /** @internal */
  protected override callPluginMethod(key: string, args: unknown[]): unknown {
    const { caller } = incomingCall(this, key)
    if (!caller || (key !== 'get' && key !== 'update')) return super.callPluginMethod(key, args)
    const wanted = idFrom(caller.name, 'The key of a setting', args[0])
    if (wanted.split('.', 1)[0] === caller.name) return super.callPluginMethod(key, [wanted, args[1]])
    const shown = wanted.slice(0, MAX_ID_LENGTH)
    throw failure('DENIED', `Plugin "${caller.name}" may use only its own settings, not "${shown}".`)
  }

  #find(key: string) {
    const registry = Registry.behind(this, 'get')
    const isShort = checkText('The key of a setting', key).length <= MAX_ID_LENGTH
    const json = isShort ? registry.rules.setting(key) : undefined
    const setting: Setting | undefined = json && JSON.parse(json)
    const owner = setting && registry.runtime.find(setting.owner)
    if (!setting || !owner) {
      throw failure('NOT_REGISTERED', `No plugin declares the setting "${key.slice(0, MAX_ID_LENGTH)}".`)
    }
    const announce = (changed: string) => {
      this[settingChanged](changed)
      this.#tabs.tell(changed)
    }
    const store =
      (owner.plugin as { [settingsOf]?: SettingsStore })[settingsOf] ?? new ConfigStore(owner, announce)
    const inTurn = this.#queues.get(owner) ?? createQueue()
    this.#queues.set(owner, inTurn)
    return { registry, setting, store, inTurn }
  }
}
