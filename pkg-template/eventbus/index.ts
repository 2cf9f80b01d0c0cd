/** An in-process event bus with the API of `@typhonjs-plugin/eventbus` 0.2. */
export { Eventbus } from './eventbus.js'
export { EventbusProxy } from './proxy.js'
export { EventbusSecure, type EventbusSecureObj } from './secure.js'
export type {
  CallbackOrContext,
  EventCallback,
  EventEntry,
  EventMap,
  EventOptions,
  EventOptionsOut,
  GuardReport,
  Listenable,
  OnArguments,
  StoredOptions,
} from './types.js'
export type { Triggerable } from './view.js'
