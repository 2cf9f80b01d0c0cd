import type { Api, ApiMap, EventKey, MethodKey } from '../common/api.js'
import type { Arguments, ListenerFor, Outcome, Payload, PluginName } from '../common/checked.js'
import { failure } from '../common/errors.js'
import { methodKey } from '../common/paths.js'
import { createService, prepareService, type Service, type ServiceSource } from '../common/service.js'
import type { Untyped } from '../common/untyped.js'
import { UNKNOWN_CALLER } from '../wire/envelope.js'
import { Callers, type PluginRequest } from './callers.js'
import { createConnection } from './connection.js'
import type { ClientConnector } from './connectors.js'
import type { PluginOptions } from './options.js'
import { Subscriptions, type Listener } from './subscriptions.js'

/** @internal */
export const attach = Symbol.for('mortise.attach')
/** @internal */
export const detach = Symbol.for('mortise.detach')

type Methods = Record<string, unknown>

/**
 * The plugin's side of the engine. Subclass it, list `methods`, and hand it to `createClient`.
 * `T` is its own API, and `App` those of the plugins that it calls and hears.
 */
export class PluginClient<T extends Api = Untyped, App extends ApiMap = Untyped> {
  /** The methods that other plugins may call. No other can be. */
  declare methods?: string[]
  /** The name that the host knows this plugin by, once it is loaded. */
  declare name?: string
  /** Whether the host has shaken hands. */
  isLoaded = false
  /** The options that the client was made with. */
  options: PluginOptions
  /** What makes each of its prepared services, by path. */
  activateService: Record<string, () => Promise<Untyped>> = {}

  readonly #subscriptions = new Subscriptions((envelope) => this.#connection.send(envelope))
  readonly #callers = new Callers()
  #connection = this.#createConnection()
  #isAttached = false
  #markLoaded!: () => void
  readonly #loaded = new Promise<void>((resolve) => (this.#markLoaded = resolve))

  constructor(options: PluginOptions = {}) {
    this.options = options
    const slip = Object.keys(options).find((option) => /origin/i.test(option) && option !== 'allowOrigins')
    if (slip) console.error(`The option ${slip} has no effect. Is allowOrigins meant?`)
    for (const [alias, { name, methods = [] }] of Object.entries(options.customApi ?? {})) {
      const shortcuts: Methods = { on: (this as PluginClient).on.bind(this, name) }
      for (const method of methods) shortcuts[method] = (this as PluginClient).call.bind(this, name, method)
      ;(this as Methods)[alias] = shortcuts
    }
  }

  /** Runs once, at the first handshake. */
  onActivation?(): void
  /** Runs before the host stops the plugin, which waits up to a second for it. Calls still go through. */
  onDeactivation?(): unknown

  /** The call that is being served, or `undefined` if there is none. */
  get currentRequest(): PluginRequest | undefined {
    return this.#callers.current
  }

  /** Resolves, and runs `callback`, once the host has shaken hands. Calls need not wait for it. */
  onload(callback?: () => void): Promise<void> {
    void this.#loaded.then(callback)
    return this.#loaded
  }

  /** Calls a method of another plugin. A method that returns an async iterable resolves to one. */
  call<
    Result = Untyped,
    Name extends PluginName<App> = PluginName<App>,
    Key extends MethodKey<App[Name]> = MethodKey<App[Name]>,
  >(name: Name, key: Key, ...payload: Arguments<App, Name, Key>): Promise<Outcome<App, Name, Key, Result>>
  call(name: string, key: string, ...payload: unknown[]): Promise<unknown> {
    return this.#connection.call(name, key, payload, this.options.connectTimeout)
  }

  /** Cancels this plugin's calls to a method of another, or to all of its methods. */
  cancel<Name extends PluginName<App>>(name: Name, key?: MethodKey<App[Name]>): void {
    this.#connection.send({ action: 'cancel', name, key })
  }

  /** Sends an event to the plugins that listen to it. */
  emit<Key extends EventKey<T>>(key: Key, ...payload: Payload<T, Key>): void {
    this.#connection.send({ action: 'emit', key, payload })
  }

  /** Listens to an event of another plugin, and gives the function that removes this one listener. */
  subscribe<Name extends PluginName<App>, Key extends EventKey<App[Name]>>(
    name: Name,
    key: Key,
    listener: ListenerFor<App, Name, Key>,
  ): () => void {
    return this.#subscriptions.add(name, key, listener)
  }

  /** Listens to an event of another plugin. */
  on<Name extends PluginName<App>, Key extends EventKey<App[Name]>>(
    name: Name,
    key: Key,
    listener: ListenerFor<App, Name, Key>,
  ): void {
    this.subscribe(name, key, listener)
  }

  /** Listens to the next occurrence of an event. */
  once<Name extends PluginName<App>, Key extends EventKey<App[Name]>>(
    name: Name,
    key: Key,
    listener: ListenerFor<App, Name, Key>,
  ): void
  once(name: string, key: string, listener: Listener): void {
    const stop = (this as PluginClient).subscribe(name, key, (...payload) => {
      stop()
      listener(...payload)
    })
  }

  /** Removes every listener of an event. */
  off<Name extends PluginName<App>>(name: Name, key: EventKey<App[Name]>): void {
    this.#subscriptions.remove(name, key)
  }

  /**
   * Asks the host whether the caller may use `method`. Pass a `request` that was kept from before an `await`.
   * Rejects if the call has failed, or fails before the answer, or if its caller cannot be told and may be refused.
   */
  async askUserPermission(
    method: string,
    message?: string,
    request?: { from: string; signal?: AbortSignal },
  ): Promise<boolean> {
    const asking = request ?? this.#callers.current
    if (!asking) return true
    if (!this.methods?.includes(method)) return false
    if (asking.from === UNKNOWN_CALLER && (request || !this.#connection.isKnownHost())) {
      throw failure('CALLER_IN_DOUBT', `The caller of ${method} is in doubt.`)
    }
    const check = () => {
      if (asking.signal?.aborted) throw failure('CANCELED', `The call that asks for ${method} is over.`)
    }
    check()
    return (this as PluginClient)
      .call('manager', 'canCall', asking.from, this.name, method, message)
      .finally(check)
  }

  /** Adds methods that others call as `call('plugin.name', method)`. */
  createService<S extends ServiceSource>(name: string, service: S): Promise<Service<S>> {
    return createService(this as PluginClient, name, service)
  }

  /** Adds a service that is made when it is first called, or when the returned function is. */
  prepareService<S extends ServiceSource>(
    name: string,
    factory: () => S | Promise<S>,
  ): () => Promise<Service<S>> {
    // The host passes on only the calls that it has been told of.
    this.methods = [...(this.methods ?? []), `${name}.*`]
    if (this.isLoaded)
      (this as PluginClient).call('manager', 'updateProfile', { methods: this.methods }).catch(console.error)
    return prepareService(this as PluginClient, name, factory)
  }

  /** Whether the plugin with this profile may deactivate this one. The manager always may. */
  canDeactivate(_from: { name: string }): boolean | Promise<boolean> {
    return true
  }

  /** @internal */
  [attach](connector: ClientConnector): void {
    if (this.#isAttached) {
      this.#connection.close()
      this.#connection = this.#createConnection()
      this.#subscriptions.renew()
    }
    this.#isAttached = true
    this.#connection.open(connector)
  }

  /** @internal */
  [detach](): void {
    this.#connection.close()
  }

  #createConnection() {
    return createConnection({
      greet: (name) => this.#greet(name),
      invoke: (key, args, path) => this.#invoke(key, args, path),
      callers: this.#callers,
      farewell: async () => void (await this.onDeactivation?.()),
      hear: (envelope) => this.#subscriptions.hear(envelope),
    })
  }

  #greet(name: string) {
    this.name = name
    if (!this.isLoaded) {
      this.isLoaded = true
      this.#markLoaded()
      // The hook may still add to `methods`, and its fault must not stop the handshake.
      try {
        this.onActivation?.()
      } catch (error) {
        console.error(error)
      }
    }
    return this.methods
  }

  #invoke(key: string, args: unknown[], path = ''): unknown {
    const name = methodKey(key, path)
    const prepared =
      name !== key && Object.entries(this.activateService).find(([service]) => name.startsWith(`${service}.`))
    if (prepared) return prepared[1]().then(() => this.#invoke(key, args, path))
    const method = (this as Methods)[name]
    const isListed = key === 'canDeactivate' || this.methods?.includes(key) || this.methods?.includes(name)
    if (typeof method === 'function' && isListed) {
      return method.apply(this, args)
    }
    throw failure('NOT_EXPOSED', `Method ${name} of ${this.name} is not listed or not defined.`)
  }
}
