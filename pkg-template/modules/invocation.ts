/** Calls a method on several modules. Both managers invoke through these functions. */
import type { Untyped } from '../common/untyped.js'
import type { EventbusProxy } from '../eventbus/proxy.js'
import type { Plugin } from '../host/internal.js'
import type { PluginManagerOptions } from './options.js'
import { copy, expect } from './values.js'

/** The data that the modules share during one invocation. */
export type PluginEventData = Record<string, Untyped>

/** The argument of a module's hooks, and of a method that is invoked with an event. */
export class PluginInvokeEvent {
  /** Data to read and add to. */
  data: PluginEventData
  /** The module's own proxy of the bus. */
  eventbus: EventbusProxy = null!
  /** The module's name. */
  pluginName = ''
  /** The `options` of the module's config. */
  pluginOptions: Untyped = ''
  /** The module as a plugin, to `call`, `on` and `emit` with. Present only if the manager has an engine. */
  declare plugin?: Plugin

  /** `data` starts as a JSON copy of `copyProps`, with the properties of `passthruProps` by reference. */
  constructor(copyProps: object = {}, passthruProps: object = {}) {
    this.data = { ...copy(copyProps), ...passthruProps }
  }
}

/** A module that can be invoked. */
export interface Callee {
  readonly name: string
  readonly instance: Untyped
  readonly enabled: boolean
  /** The event that tells this module of `data`. */
  eventFor(data: PluginEventData): PluginInvokeEvent
}

/** A method, and the modules to call it on. An unknown module is `undefined`. */
export interface Invocation {
  method: string
  callees: (Callee | undefined)[]
  options: PluginManagerOptions
}

/** Whether the module has a method of this name, its own or inherited. */
export function hasMethod({ instance }: Pick<Callee, 'instance'>, method: string): boolean {
  return typeof instance[method] === 'function'
}

/** The names of a module's methods, without those that every object or function has. */
export function methodNames(instance: Untyped): string[] {
  const names = new Set<string>()
  for (let owner = instance; owner && owner !== Function.prototype; owner = Object.getPrototypeOf(owner)) {
    if (owner === Object.prototype) break
    for (const [name, { value }] of Object.entries(Object.getOwnPropertyDescriptors(owner))) {
      // Compilers turn the exports of a module into enumerable getters. Other getters are not run.
      const member = value ?? (Object.prototype.propertyIsEnumerable.call(owner, name) && instance[name])
      if (name !== 'constructor' && typeof member === 'function') names.add(name)
    }
  }
  return [...names]
}

/** Calls the method with `args`, and returns what each module returned. */
export function callWithArgs(invocation: Invocation, args: unknown[] = []): unknown[] {
  return callEach(invocation, ({ instance }) => instance[invocation.method](...args))
}

/** Calls the method with an event, and returns the event's data and what each module returned. */
export function callWithEvent(invocation: Invocation, copyProps: object = {}, passthruProps: object = {}) {
  expect(typeof passthruProps === 'object', 'passthruProps', 'an object')
  expect(typeof copyProps === 'object', 'copyProps', 'an object')
  let event = new PluginInvokeEvent(copyProps, passthruProps)
  const names: string[] = []
  const results = callEach(invocation, (callee) => {
    names.push(callee.name)
    event = callee.eventFor(event.data)
    return callee.instance[invocation.method](event)
  })
  return { data: withCallees(event.data, names), results }
}

/** Records in `data` which modules were called. */
export function withCallees(data: PluginEventData, names: string[]): PluginEventData {
  return Object.assign(data, { $$plugin_invoke_count: names.length, $$plugin_invoke_names: names })
}

function callEach({ method, callees, options }: Invocation, call: (callee: Callee) => unknown): unknown[] {
  const results: unknown[] = []
  let reached = false
  for (const callee of callees) {
    if (!callee?.enabled) continue
    reached = true
    if (hasMethod(callee, method)) results.push(call(callee))
  }
  if (options.throwNoPlugin && !reached) throw new Error('PluginManager failed to find any target plugins.')
  if (options.throwNoMethod && !results.length) throw new Error(`PluginManager failed to invoke '${method}'.`)
  return results
}
