// `mortise-engine/services`: ready plugins for a host to register.

export { AppPlugin } from './app.js'
export { ConfigPlugin, type ConfigOptions } from './config.js'
export { Database, type Migrate } from './database.js'
export { EventbusPlugin, type EventbusOptions } from './eventbus.js'
export type { RememberedAnswer } from './permissions/answers.js'
export { PermissionPlugin, type PermissionOptions } from './permissions/plugin.js'
export type { PermissionChoice, PermissionQuestion } from './permissions/prompt.js'
export type { Key } from './storage/table.js'
export { StorePlugin, type StoreOptions } from './store/plugin.js'
export { withPluginState, type StateContainer } from './store/state.js'
