import type { Untyped } from '../common/untyped.js'
import type { EventMap } from '../eventbus/types.js'
import type { PluginConfig } from './config.js'
import type { PluginManagerOptions } from './options.js'
import type { Names } from './values.js'

type Method =
  | 'add'
  | 'addAll'
  | 'destroy'
  | 'getEnabled'
  | 'getPluginByEvent'
  | 'getPluginData'
  | 'getPluginEvents'
  | 'getPluginNames'
  | 'hasPlugins'
  | 'isValidConfig'
  | 'remove'
  | 'removeAll'
  | 'setEnabled'
  | 'setOptions'

/** The methods that a manager's events lead to. Their arguments come from the bus, unchecked. */
export interface ManagerMethods extends Record<Method, (...args: Untyped[]) => Untyped> {
  getOptions(): PluginManagerOptions
}

/** The events that a manager answers, without their prefix. The `noEvent*` options are read at each trigger. */
export function managerEvents(manager: ManagerMethods): EventMap {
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
