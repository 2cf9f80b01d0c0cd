import { failure } from '../../common/errors.js'
import { createService, prepareService, type Service, type ServiceSource } from '../../common/service.js'
import { whenStopped } from '../../common/stopping.js'
import { isObject } from '../../common/values.js'
import { stamp } from '../../wasm/generated/stamp.js'
import { callBehind } from '../records/callers.js'
import { buildOf, kindOf, recordOf, release, stockOf } from '../records/keys.js'
import { methodKey } from '../../common/paths.js'
import { addRequest, cancelRequests } from '../remix/old-queue.js'
import { queueOf, type QueueItem } from '../remix/queue-event.js'
import { askPermission } from '../runtime/permission.js'
import { createApp, subscribe } from '../runtime/ports.js'
import type { PluginRecord } from '../runtime/runtime.js'
import type { PluginOptions } from '../types/options.js'
import type { PluginRequest, Profile } from '../types/profile.js'
import type * as api from '../types/api.js'

/** A plugin that runs in the page. `T` is its own API, and `App` those of the plugins that it calls and hears. */
export class Plugin<T extends api.Api = api.Untyped, App extends api.ApiMap = api.Untyped> {
  /** Its name, methods and rights. */
  profile: Profile<T>
  /** What makes each of its prepared services, by path. */
  activateService: Record<string, () => Promise<api.Untyped>> = {}
  /** Its deadlines and limits. */
  protected options: PluginOptions = {}
  /** The call that it is serving. Absent when the host has called it directly. */
  declare protected currentRequest: PluginRequest
  /** While it is active: the other plugins as objects, as in `this.app.files.read(path)`. */
  declare protected app: api.PluginApi<App>
  /** The calls to it that have not settled, oldest first. */
  declare protected queue: QueueItem[]

  /** Runs when it is registered. */
  onRegistration?(): void
  /** Runs when it is activated, and is not awaited. Override `activate` for work that calls must wait for. */
  onActivation?(): void
  /** Runs when it is deactivated, and is not awaited. */
  onDeactivation?(): void

  constructor(profile: Profile<T>) {
    this.profile = profile
  }

  /** The name in its profile. */
  get name(): string {
    return this.profile.name
  }

  /** The methods that other plugins may call. */
  get methods(): api.MethodKey<T>[] {
    return this.profile.methods as api.MethodKey<T>[]
  }

  set methods(methods: api.MethodKey<T>[]) {
    this.profile.methods = methods
  }

  /** Starts the plugin. The engine awaits it, and holds calls back until it ends. */
  activate(): api.Untyped {
    watch(this, this.onActivation?.())
  }

  /** Stops the plugin. The engine awaits it, and the plugin ends inactive even if it fails. */
  deactivate(): api.Untyped {
    watch(this, this.onDeactivation?.())
  }

  /** Changes some options and keeps the rest. */
  setOptions(options: Partial<PluginOptions> = {}): void {
    this.options = { ...this.options, ...options }
    this[recordOf]?.syncOptions()
  }

  /**
   * Asks the manager's `canCall` about the current caller, or that of `request`. The host is always allowed.
   * Rejects if the call has failed, or fails before the answer, or if its caller cannot be told and may be refused.
   */
  askUserPermission(method: api.MethodKey<T>, message?: string, request?: PluginRequest): Promise<boolean> {
    const record = this[recordOf]
    const shown = this.currentRequest
    if (record)
      return askPermission(record, method, message, { given: request, shown, own: callBehind(this) })
    return (request ?? shown) ? Promise.reject(unregistered(this, 'call')) : Promise.resolve(true)
  }

  /** Waits for a person. The clocks of its running calls stop meanwhile, and of all that waits for them. */
  async waitForUser<Result>(
    work: PromiseLike<Result> | (() => PromiseLike<Result> | Result),
  ): Promise<Result> {
    const { runtime, id } = registered(this, 'waitForUser')
    return runtime.driver.whilePersonDecides(id, work)
  }

  /** Whether a call of `method` by `caller` may start it. As on the Remix engine, `profile` is its own. */
  async canActivate(_profile: Profile, _method?: api.Untyped, _caller?: Profile): Promise<boolean> {
    return true
  }

  /** Whether another plugin, which the manager allows to, may stop it. */
  canDeactivate(from: Profile, to?: api.Untyped): Promise<boolean>
  // The manager tells this one from its own `canDeactivate(from, to)` by the number of parameters.
  async canDeactivate(_from: Profile): Promise<boolean> {
    return true
  }

  /** Adds methods that others call as `call('plugin.name', method)`. */
  createService<S extends ServiceSource>(name: string, service: S): Promise<Service<S>> {
    return createService(this as Plugin, name, service)
  }

  /** Adds a service that is made when it is first called, or when the returned function is. */
  prepareService<S extends ServiceSource>(
    name: string,
    factory: () => S | Promise<S>,
  ): () => Promise<Service<S>> {
    return prepareService(this as Plugin, name, factory)
  }

  /** Calls a method of another plugin, which is activated first if need be. */
  async call<Name extends Extract<keyof App, string>, Key extends api.MethodKey<App[Name]>>(
    _name: Name,
    _method: Key,
    ..._args: api.MethodParams<App[Name], Key>
  ): Promise<api.MethodResult<App[Name], Key>> {
    throw unregistered(this, 'call')
  }

  /** Cancels its own pending calls to a plugin: those of one method, or all. */
  async cancel<Name extends Extract<keyof App, string>, Key extends api.MethodKey<App[Name]>>(
    _name: Name,
    _method?: Key,
  ): Promise<api.Untyped> {
    throw unregistered(this, 'cancel')
  }

  /** Listens to an event, and hears its last payload at once if there is one. A second `on` is ignored. */
  on<Name extends Extract<keyof App, string>, Key extends api.EventKey<App[Name]>>(
    _name: Name,
    _event: Key,
    _listener: api.EventCallback<App[Name], Key>,
  ): void {
    throw unregistered(this, 'on')
  }

  /** Like `on`, for one payload only. */
  once<Name extends Extract<keyof App, string>, Key extends api.EventKey<App[Name]>>(
    _name: Name,
    _event: Key,
    _listener: api.EventCallback<App[Name], Key>,
  ): void {
    throw unregistered(this, 'once')
  }

  /** Ends what `on` or `once` began. */
  off<Name extends Extract<keyof App, string>, Key extends api.EventKey<App[Name]>>(
    _name: Name,
    _event: Key,
  ): void {
    throw unregistered(this, 'off')
  }

  /**
   * Like `on`, but allows any number of listeners. Returns a function that ends this one, and that `using` takes.
   * Its type is open, so that an override may still return a plain function.
   */
  subscribe<Name extends Extract<keyof App, string>, Key extends api.EventKey<App[Name]>>(
    name: Name,
    event: Key,
    listener: api.EventCallback<App[Name], Key>,
  ): api.Untyped {
    return subscribe(registered(this, 'subscribe'), name, event, listener)
  }

  /** Gives an event to its listeners, synchronously. */
  emit<Key extends api.EventKey<T>>(_event: Key, ..._payload: api.EventParams<T, Key>): void {
    throw unregistered(this, 'emit')
  }

  /** A new `app`, with the plugins that are registered now. */
  protected async createApp(): Promise<api.PluginApi<App>> {
    return createApp(registered(this, 'createApp')) as api.PluginApi<App>
  }

  /** Runs an exposed method. Every call to the plugin goes through here. */
  protected callPluginMethod(key: string, args: api.Untyped[]): api.Untyped {
    const call = this[recordOf]?.callers.onStack
    const method = call?.method === key ? call.key : methodKey(key, (call ?? this.currentRequest)?.path)
    const found = (this as unknown as Record<string, unknown>)[method]
    if (typeof found === 'function') return found.apply(this, args)
    throw failure('NOT_EXPOSED', `Method ${method} is not implemented by ${this.name}`)
  }

  /** Queues a call. An override sees each call as its turn comes. */
  protected addRequest(
    request: PluginRequest,
    method: api.MethodKey<T>,
    args: api.Untyped[],
  ): Promise<unknown> {
    return addRequest(registered(this, 'addRequest'), request, method, args)
  }

  /** Cancels the calls of `request.from`: those of one method, or all. */
  protected cancelRequests(request: PluginRequest, method?: api.MethodKey<T>): void {
    cancelRequests(registered(this, 'cancelRequests'), request, method)
  }

  /** Runs before each call's method. */
  protected setCurrentRequest(request: PluginRequest): void {
    if (!callBehind(request)) this.currentRequest = request
  }

  /** Runs after each call. */
  protected letContinue(): void {}

  /** @internal */
  declare [recordOf]?: PluginRecord
  /** @internal */
  declare readonly [kindOf]?: string;
  /** @internal */
  [release]?(): void

  /** @internal */
  get [stockOf](): object {
    return Plugin.prototype
  }

  /** @internal */
  get [buildOf](): string {
    return stamp
  }

  /** @internal A plugin that is built on another copy of the package is one too. */
  static [Symbol.hasInstance](value: unknown): boolean {
    const isOfCopy = this === Plugin && isObject(value) && stockOf in value
    return isOfCopy || Function.prototype[Symbol.hasInstance].call(this, value)
  }

  /** @internal */
  [whenStopped](listener: () => void): void {
    this[recordOf]?.whenStopped.push(listener)
  }

  // Accessors at run time, but declared as fields so that subclasses may redeclare them as they always could.
  static {
    const define = (
      key: string,
      get: (record: PluginRecord) => unknown,
      set?: (record: PluginRecord, value: never) => void,
    ) =>
      Object.defineProperty(this.prototype, key, {
        configurable: true,
        get(this: Plugin) {
          const record = this[recordOf]
          return record ? get(record) : key === 'queue' ? [] : undefined
        },
        set(this: Plugin, value: never) {
          if (set && this[recordOf]) set(this[recordOf], value)
          else
            Object.defineProperty(this, key, { value, writable: true, configurable: true, enumerable: true })
        },
      })
    define(
      'currentRequest',
      ({ callers }) => callers.request,
      ({ callers }, request) => (callers.assigned = request ?? undefined),
    )
    define('app', (record) => (record.state === 'inactive' ? undefined : (record.app ??= createApp(record))))
    define('queue', queueOf)
  }
}

function unregistered({ name }: { name: string }, method: string): Error {
  const message = `Cannot use method "${method}" from plugin "${name}". It is not registered in the engine yet.`
  return failure('NOT_REGISTERED', message)
}

/** @internal The record of a plugin that must be registered to use `method`. */
export function registered(
  plugin: { name: string; [recordOf]?: PluginRecord },
  method: string,
): PluginRecord {
  const record = plugin[recordOf]
  if (!record) throw unregistered(plugin, method)
  return record
}

/** A hook that is not awaited may still reject, and the host is told. */
function watch(plugin: { [recordOf]?: PluginRecord }, result: unknown): void {
  if (result instanceof Promise && plugin[recordOf]) result.catch(plugin[recordOf].hookFailed)
}
