import classic = require('./index.js')

declare class PluginManager extends classic.PluginManager {}

declare namespace PluginManager {
  export { PluginManager, PluginManager as default }
  export type ClassicConfig = classic.ClassicConfig
  export type ClassicOptions = classic.ClassicOptions
  export type ClassicPluginData = classic.ClassicPluginData
  export type EventProxy = classic.EventProxy
}

export = PluginManager
