// Where `/sandbox` and `/contributions` meet, so that neither has to load the other.

/** On the plugin `keybindings`: gives the `KeyForwarding` of a plugin, by its name. */
export const keysFor = Symbol.for('mortise.keysFor')
/** On a plugin whose settings are not kept in `config`: its `SettingsStore`. */
export const settingsOf = Symbol.for('mortise.settings')
/** On the plugin `settings`: tells it the key of a setting that such a store has changed. */
export const settingChanged = Symbol.for('mortise.settingChanged')

/** The host's keys, for the views of one plugin. */
export interface KeyForwarding {
  /** Hears which keys to forward, now and when they change. Returns what stops it. */
  watch(listener: (keys: string[]) => void): () => void
  /** Runs the command of those keys, with the plugin as its caller. */
  forward(keys: unknown): void
}

/** Where the values of one plugin's settings are kept. `undefined` stands for no value. */
export interface SettingsStore {
  get(key: string): Promise<unknown>
  /** It announces the change. */
  set(key: string, value: unknown): Promise<void>
}
