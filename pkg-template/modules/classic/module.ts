import { isObject } from '../../common/values.js'
import type { Eventbus } from '../../eventbus/eventbus.js'
import type { Untyped } from '../../common/untyped.js'
import { isOptionalObject, printConfig, type PluginConfig } from '../config.js'
import {
  hasMethod,
  PluginInvokeEvent,
  withCallees,
  type Callee,
  type PluginEventData,
} from '../invocation.js'
import type { PluginManagerOptions } from '../options.js'
import { givenSource, requireSource } from '../source.js'
import { expect, frozenCopy } from '../values.js'
import { EventProxy } from './proxy.js'

/** A module to add. Its target is loaded with `require`. */
export type ClassicConfig = Omit<PluginConfig, 'target' | 'profile'> & { target?: string }

/** What the bus may do to a manager, and how strict invocation is. */
export interface ClassicOptions extends Omit<
  PluginManagerOptions,
  'noEventSetEnabled' | 'noEventSetOptions'
> {
  /** Ignore the event that destroys the manager. */
  noEventDestroy?: boolean
  /** Ignore the event that sets these options. On by default. */
  noEventOptions?: boolean
  /** Whether methods are invoked at all. On by default. */
  pluginsEnabled?: boolean
}

/** What the manager knows of a module. */
export interface ClassicPluginData {
  /** The manager's event prefix. */
  manager: { eventPrepend: string }
  /** The `moduleData` that was given to `add`. */
  module: Untyped
  /** Where the module came from. */
  plugin: {
    name: string
    scopedName: string
    target: string
    targetEscaped: string
    type: string
    options: Untyped
  }
}

/** A method that the manager calls by itself. */
export type Hook = 'onPluginLoad' | 'onPluginUnload'

/** The options of a new manager. */
export const defaultOptions: Required<ClassicOptions> = {
  pluginsEnabled: true,
  noEventAdd: false,
  noEventDestroy: false,
  noEventOptions: true,
  noEventRemoval: false,
  throwNoMethod: false,
  throwNoPlugin: false,
}

/** One module of a classic manager. Disabling it stops invocation, and leaves its listeners on the bus. */
export class ClassicModule implements Callee {
  readonly name: string
  readonly instance: Untyped
  enabled = true
  eventProxy: EventProxy | undefined
  data: ClassicPluginData
  readonly #extra: () => unknown

  constructor(config: ClassicConfig, moduleData: object | undefined, extra: () => unknown) {
    const { name, options } = config
    const { instance, target, type } = givenSource(config) ?? requireSource(config.target || name)
    const targetEscaped = target.replace(/^\.\.?/, '').replaceAll('/', '\\/')
    this.name = name
    this.instance = instance
    this.#extra = extra
    this.data = frozenCopy({
      manager: { eventPrepend: '' },
      module: moduleData ?? {},
      plugin: { name, scopedName: name, target, targetEscaped, type, options: options ?? {} },
    })
  }

  /** Gives the module a proxy of `eventbus`, if there is one, in place of any that it had. */
  moveTo(eventbus: Eventbus | null, eventPrepend: string): void {
    if (this.eventProxy) this.leaveBus()
    this.eventProxy = eventbus ? new EventProxy(eventbus) : undefined
    const plugin = { ...this.data.plugin, scopedName: `${eventPrepend}:${this.name}` }
    this.data = frozenCopy({ ...this.data, manager: { eventPrepend }, plugin })
  }

  /** Removes the module's listeners, and clears `_eventbus`, where modules keep their proxy by convention. */
  leaveBus(): void {
    this.eventProxy?.destroy()
    if ('_eventbus' in this.instance) Reflect.set(this.instance, '_eventbus', undefined)
  }

  eventFor(data: PluginEventData): PluginInvokeEvent {
    const fields = {
      data,
      eventbus: this.eventProxy,
      pluginName: this.name,
      pluginOptions: this.data.plugin.options,
    }
    return Object.assign(new PluginInvokeEvent(), fields, { extra: this.#extra() })
  }

  /** Calls a hook, if the module has it, and gives its result. */
  run(hook: Hook): unknown {
    if (!hasMethod(this, hook)) return undefined
    const event = this.eventFor({})
    const result: unknown = this.instance[hook](event)
    withCallees(event.data, [this.name])
    return result
  }
}

/** Throws a `TypeError` that names what is wrong with the arguments of `add`. */
export function checkConfig(config: ClassicConfig, moduleData: unknown): void {
  expect(isObject(config), 'pluginConfig', `an 'object'`)
  const entry = () => `for entry: ${printConfig(config, 0)}`
  if (typeof config.name !== 'string') expect(false, 'pluginConfig.name', `a 'string' ${entry()}`)
  if (config.target !== undefined && typeof config.target !== 'string') {
    expect(false, 'pluginConfig.target', `a string ${entry()}`)
  }
  if (!isOptionalObject(config.options)) expect(false, 'pluginConfig.options', `an 'object' ${entry()}`)
  if (!isOptionalObject(moduleData)) expect(false, 'moduleData', `an 'object' ${entry()}`)
}
