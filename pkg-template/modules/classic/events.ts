import type { Untyped } from '../../common/untyped.js'
import type { EventMap } from '../../eventbus/types.js'
import type { ClassicOptions } from './module.js'

type Method =
  | 'add'
  | 'addAll'
  | 'addAllAsync'
  | 'addAsync'
  | 'createEventProxy'
  | 'destroy'
  | 'destroyAsync'
  | 'getAllPluginData'
  | 'getExtraEventData'
  | 'getMethodNames'
  | 'getPluginData'
  | 'getPluginEnabled'
  | 'getPluginEventNames'
  | 'getPluginMethodNames'
  | 'getPluginNames'
  | 'getPluginOptions'
  | 'getPluginsByEventName'
  | 'getPluginsEnabled'
  | 'getPluginsEventNames'
  | 'hasMethod'
  | 'hasPlugin'
  | 'hasPluginMethod'
  | 'invoke'
  | 'invokeAsync'
  | 'invokeAsyncEvent'
  | 'invokeSync'
  | 'invokeSyncEvent'
  | 'isValidConfig'
  | 'remove'
  | 'removeAll'
  | 'removeAllAsync'
  | 'removeAsync'
  | 'setExtraEventData'
  | 'setOptions'
  | 'setPluginEnabled'
  | 'setPluginsEnabled'

/** The methods that a manager's events lead to. Their arguments come from the bus, unchecked. */
export interface ClassicMethods extends Record<Method, (...args: Untyped[]) => Untyped> {
  getOptions(): ClassicOptions
}

/** The events that a classic manager answers, without their prefix. */
export function classicEvents(manager: ClassicMethods): EventMap {
  const unless =
    (option: keyof ClassicOptions, method: Function, refusal?: unknown) =>
    (...args: unknown[]) =>
      manager.getOptions()[option] ? refusal : method.apply(manager, args)
  const resolved = Promise.resolve()
  return {
    add: unless('noEventAdd', manager.add),
    'add:all': unless('noEventAdd', manager.addAll),
    'async:add': unless('noEventAdd', manager.addAsync, resolved),
    'async:add:all': unless('noEventAdd', manager.addAllAsync),
    'async:destroy:manager': unless('noEventDestroy', manager.destroyAsync, resolved),
    'async:invoke:event': manager.invokeAsyncEvent,
    'async:remove': unless('noEventRemoval', manager.removeAsync, Promise.resolve(false)),
    'async:remove:all': async () => {
      if (!manager.getOptions().noEventRemoval) await manager.removeAllAsync()
    },
    'create:event:proxy': manager.createEventProxy,
    'destroy:manager': unless('noEventDestroy', manager.destroy),
    'get:all:plugin:data': manager.getAllPluginData,
    'get:extra:event:data': manager.getExtraEventData,
    'get:method:names': manager.getMethodNames,
    'get:options': manager.getOptions,
    'get:plugin:data': manager.getPluginData,
    'get:plugin:enabled': manager.getPluginEnabled,
    'get:plugin:event:names': manager.getPluginEventNames,
    'get:plugin:method:names': manager.getPluginMethodNames,
    'get:plugin:names': manager.getPluginNames,
    'get:plugin:options': manager.getPluginOptions,
    'get:plugins:enabled': manager.getPluginsEnabled,
    'get:plugins:by:event:name': manager.getPluginsByEventName,
    'get:plugins:event:names': manager.getPluginsEventNames,
    'has:method': manager.hasMethod,
    'has:plugin': manager.hasPlugin,
    'has:plugin:method': manager.hasPluginMethod,
    invoke: manager.invoke,
    'invoke:async': manager.invokeAsync,
    'invoke:sync': manager.invokeSync,
    'invoke:sync:event': manager.invokeSyncEvent,
    'is:valid:config': manager.isValidConfig,
    remove: unless('noEventRemoval', manager.remove, false),
    'remove:all': unless('noEventRemoval', manager.removeAll),
    'set:extra:event:data': manager.setExtraEventData,
    'set:options': unless('noEventOptions', manager.setOptions),
    'set:plugin:enabled': manager.setPluginEnabled,
    'set:plugins:enabled': manager.setPluginsEnabled,
    // The package's last releases turned these three names round.
    'async:invoke': manager.invokeAsync,
    'sync:invoke': manager.invokeSync,
    'sync:invoke:event': manager.invokeSyncEvent,
  }
}
