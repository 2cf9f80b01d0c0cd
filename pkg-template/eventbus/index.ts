/** An in-process event bus with the API of `@typhonjs-plugin/eventbus` 0.2. */
import '../wasm/inline.js'

export { Eventbus } from './eventbus.js'
export { EventbusProxy } from './proxy.js'
export { EventbusSecure, type EventbusSecureObj } from './secure.js'
export type { EventCallback, EventEntry, EventMap, EventOptions, EventOptionsOut } from './types.js'
