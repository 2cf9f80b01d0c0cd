/** A module that offers the package.json functions on its manager's bus. */
import type { EventbusProxy } from '../eventbus/proxy.js'
import {
  formatPackage,
  getPackage,
  getPackageAndFormat,
  getPackageType,
  getPackageWithPath,
} from './index.js'

const handlers = {
  format: formatPackage,
  'format:get': getPackageAndFormat,
  get: getPackage,
  'path:get': getPackageWithPath,
  'type:get': getPackageType,
}

/** Registers the five `typhonjs:utils:package:json:*` events, guarded so that each has one answer. */
export function onPluginLoad({ eventbus }: { eventbus: Pick<EventbusProxy, 'on'> }): void {
  for (const [event, handler] of Object.entries(handlers)) {
    eventbus.on(`typhonjs:utils:package:json:${event}`, handler, undefined, { guard: true, type: 'sync' })
  }
}
