/** The positional API of `typhonjs-plugin-manager`. */
import '../../wasm/inline.js'

export { PluginManager, PluginManager as default } from './manager.js'
export type { ClassicConfig, ClassicOptions, ClassicPluginData } from './module.js'
export type { EventProxy } from './proxy.js'
