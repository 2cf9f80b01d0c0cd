import type { EventMap } from '../eventbus/types.js'
import type { PluginConfig } from './config.js'
import type { PluginManager } from './manager.js'
import type { PluginManagerOptions } from './options.js'
import type { Names } from './values.js'

/** The events that a manager answers, without their prefix. The `noEvent*` options are read at each trigger. */
export function managerEvents(manager: PluginManager): EventMap {
  const allows = (option: keyof PluginManagerOptions) => !manager.getOptions()[option]
  return {
    'async:add': async (config: PluginConfig, moduleData?: object) =>
      allows('noEventAdd') ? manager.add(config, moduleData) : undefined,
    'async:add:all': async (configs: Iterable<PluginConfig>, moduleData?: object) =>
      allows('noEventAdd') ? manager.addAll(configs, moduleData) : [],
    'async:destroy:manager': async () => (allows('noEventDestroy') ? manager.destroy() : []),
    'async:remove': async (which: { plugins: Names }) =>
      allows('noEventRemoval') ? manager.remove(which) : [],
    'async:remove:all': async () => (allows('noEventRemoval') ? manager.removeAll() : []),
    'get:enabled': manager.getEnabled,
    'get:options': manager.getOptions,
    'get:plugin:by:event': manager.getPluginByEvent,
    'get:plugin:data': manager.getPluginData,
    'get:plugin:events': manager.getPluginEvents,
    'get:plugin:names': manager.getPluginNames,
    'has:plugin': manager.hasPlugins,
    'is:valid:config': manager.isValidConfig,
    'set:enabled': (change: { enabled: boolean; plugins?: Names }) => {
      if (allows('noEventSetEnabled')) manager.setEnabled(change)
    },
    'set:options': (options: PluginManagerOptions) => {
      if (allows('noEventSetOptions')) manager.setOptions(options)
    },
  }
}

/** The event by which a manager tells what has happened to a module. */
export function announcement(what: 'added' | 'enabled' | 'reloaded' | 'removed'): string {
  return `typhonjs:plugin:manager:plugin:${what}`
}
