/** Trusted plugins as plain modules, with the API of `@typhonjs-plugin/manager` 0.2. */
import '../wasm/inline.js'

export { escapeTarget, isValidConfig, type PluginConfig, type PluginData } from './config.js'
export type { ModuleProfile } from './config.js'
export type { PluginEntry } from './entry.js'
export { PluginInvokeEvent, type PluginEventData } from './invocation.js'
export { PluginInvokeSupport, type ArgsCall, type EventCall, type MethodQuery } from './invoke-support.js'
export { PluginManager, type DataOutPluginRemoved } from './manager.js'
export type { PluginManagerOptions, PluginSupportImpl } from './options.js'
export type { DataOutPluginEnabled, DataOutPluginEvents } from './roster.js'
export type { Names } from './values.js'
export type { PluginManagerSetup, PluginSupportConstructor } from './manager.js'
