import { isObject } from '../common/values.js'
import type { Eventbus } from '../eventbus/eventbus.js'
import type { Engine } from '../host/internal.js'
import { expect, isIterable } from './values.js'

/** What the bus may do to a manager, and how strict invocation is. */
export interface PluginManagerOptions {
  /** Ignore the events that add modules. */
  noEventAdd?: boolean
  /** Ignore the event that destroys the manager. On by default. */
  noEventDestroy?: boolean
  /** Ignore the events that remove modules. */
  noEventRemoval?: boolean
  /** Ignore the event that enables and disables modules. On by default. */
  noEventSetEnabled?: boolean
  /** Ignore the event that sets these options. On by default. */
  noEventSetOptions?: boolean
  /** Throw when none of the modules has the method that is invoked. */
  throwNoMethod?: boolean
  /** Throw when an invocation reaches no module. */
  throwNoPlugin?: boolean
}

/** An extension of the manager, which follows its bus and options. */
export interface PluginSupportImpl {
  /** The manager is being destroyed. */
  destroy(from: { eventbus: Eventbus; eventPrepend: string }): Promise<void>
  /** The manager has a new bus. For its first, there is no old one. */
  setEventbus(move: {
    oldEventbus: Eventbus | null
    newEventbus: Eventbus
    oldPrepend?: string
    newPrepend: string
  }): void
  /** The manager was given these options. */
  setOptions(options: PluginManagerOptions): void
}

/** The options of a new manager. */
export const defaultOptions: Required<PluginManagerOptions> = {
  noEventAdd: false,
  noEventDestroy: true,
  noEventRemoval: false,
  noEventSetEnabled: true,
  noEventSetOptions: true,
  throwNoMethod: false,
  throwNoPlugin: false,
}

/** `current`, with the booleans that `changes` has for its keys. */
export function withChanges<T extends Record<string, boolean>>(current: T, changes: Partial<T>): T {
  expect(isObject(changes), 'options', 'an object')
  const known = Object.keys(current).filter((key) => typeof changes[key] === 'boolean')
  return { ...current, ...Object.fromEntries(known.map((key) => [key, changes[key]])) }
}

/** Whether `value` will do as a bus, which may be another library's. */
export function isBus(value: unknown): value is Eventbus {
  return isObject(value) && typeof value.on === 'function'
}

interface Setup {
  engine?: Engine
  eventbus?: unknown
  eventPrepend?: unknown
  manager?: unknown
  PluginSupport?: unknown
}

/** Throws a `TypeError` that names the first field of `setup` that is wrong. */
export function checkSetup(setup: Setup): void {
  expect(isObject(setup as unknown), 'options', 'an object')
  const { engine, eventbus, eventPrepend = '', manager = {}, PluginSupport = [] } = setup
  expect(engine === undefined || typeof engine?.register === 'function', 'options.engine', 'an Engine')
  expect(eventbus === undefined || isBus(eventbus), 'options.eventbus', 'an Eventbus')
  expect(typeof eventPrepend === 'string', 'options.eventPrepend', 'a string')
  expect(isObject(manager), 'options.manager', 'an object')
  if (typeof PluginSupport !== 'function' && !isIterable(PluginSupport)) {
    throw new TypeError(
      `'options.PluginSupport' must be a constructor function or iterable of such matching PluginSupportImpl.`,
    )
  }
}
