import { isObject } from '../common/values.js'
import { Connection } from './connection/connection.js'
import type { NotificationRoute } from './connection/notifications.js'
import { describe, errorCode, failure } from './errors.js'
import { connectionOf, kindOf, lost, open, release, seatOf, stockOf } from './internals.js'
import { Plugin, seated } from './plugin.js'
import { guarded } from './runtime/diagnostics.js'
import { notActive } from './runtime/wording.js'
import type { Untyped } from './types/api.js'
import type { Message } from './types/message.js'
import type { PluginOptions } from './types/options.js'
import type { ExternalProfile, Profile } from './types/profile.js'

// Not `#private`, which fails on a plugin that a framework has wrapped in a proxy.
const earlyHello = Symbol()
const mustDisconnect = Symbol()
const hangUp = Symbol()

/** Where `ipfs://` and `swarm://` addresses are served. */
export const defaultGateways = {
  'ipfs://': (url: string, name: string) =>
    `https://${name}.dyn.plugin.remixproject.org/ipfs/${url.slice(7)}`,
  'swarm://': (url: string, _name: string) => `https://swarm-gateways.net/bzz-raw://${url.slice(8)}`,
}

/** The address to load a plugin from: its `url`, by way of a gateway if it needs one. */
export function transformUrl({ url, name }: Profile & ExternalProfile): string {
  const gateway = Object.entries(defaultGateways).find(([scheme]) => `${url}`.startsWith(scheme))
  return gateway ? gateway[1](url, name) : url
}

/** The options of a plugin that runs outside the page. */
export interface PluginConnectorOptions extends PluginOptions {
  /** For subclasses: the engine does not read it. */
  devMode?: boolean
  /** Gives the address to load, in place of `transformUrl`. */
  transformUrl?: (profile: Profile & ExternalProfile) => string
  /** The kind of host, as the handshake tells it to the plugin. */
  engine?: string
  /** For a 2018 plugin: the events that reach it, in place of `defaultNotifications`. */
  notifications?: readonly NotificationRoute[]
}

/**
 * A plugin that runs outside the page. A subclass supplies the transport: `connect`, `disconnect` and `send`, and
 * passes what arrives to `getMessage`. Identity, deadlines and limits are the engine's.
 */
export abstract class PluginConnector extends Plugin {
  declare profile: Profile & ExternalProfile
  declare protected options: PluginConnectorOptions
  /** Whether the other end has answered the handshake. */
  declare protected loaded: boolean
  /** The id of the next request. */
  protected id = 0
  /** What settles each request that has not been answered. */
  protected pendingRequest: Record<number, (result: Untyped, error: Error | string) => void> = {};
  /** @internal What a client said, or would have, to ask for a handshake before the plugin was activated. */
  [earlyHello]: Partial<Message> | undefined;
  /** @internal */
  [mustDisconnect] = false

  constructor(profile: Profile & ExternalProfile, options?: PluginConnectorOptions) {
    super(profile)
    if (options) super.setOptions(options)
  }

  /** Sends a message to the other end, or throws. */
  protected abstract send(message: Partial<Message>): void
  /** Opens the transport. Activation waits for what it returns. */
  protected abstract connect(url: string): Untyped
  /** Closes the transport. It also runs after a `connect` that failed. */
  protected abstract disconnect(): Untyped

  override async activate(): Promise<Untyped> {
    const url = (this.options.transformUrl ?? transformUrl)(this.profile)
    this[mustDisconnect] = true
    // A host may call `deactivate` and `activate` itself, to connect afresh.
    const seat = this[seatOf]
    if (seat?.connection?.isClosed) seat.connection = undefined
    await this.connect(url)
    const hello = this[earlyHello]
    this[earlyHello] = undefined
    if (hello) await Promise.all([this[open]().nextOutcome(), this[open]().inbound.receive(hello)])
    return super.activate()
  }

  override async deactivate(): Promise<Untyped> {
    const saving = this[seatOf]?.connection?.requests.farewell()
    if (saving) await saving
    // Also if a subclass has replaced `activate`, and connected in its own way.
    this[mustDisconnect] ||= isRunning(this)
    await this[hangUp]()
    return super.deactivate()
  }

  override setOptions(options: Partial<PluginConnectorOptions> = {}): void {
    super.setOptions(options)
    this[seatOf]?.connection?.readLimits()
  }

  /** Ends the other end, however busy it is, and starts it again. Its pending calls reject. */
  async restart(): Promise<void> {
    const { runtime } = seated(this, 'restart')
    await runtime.stop(this.name)
    await runtime.start(this.name)
  }

  /** Sends the call to the other end. */
  protected override callPluginMethod(key: string, payload: Untyped[] = []): Promise<Untyped> {
    return this[open]().requests.make(key, payload)
  }

  /** Greets the other end, and takes the list of its methods from the answer. */
  protected async handshake(): Promise<Untyped> {
    if (isRunning(this)) await this[open]().handshake()
    else this[earlyHello] ??= { action: 'request', key: 'handshake' }
  }

  /** Takes whatever has come from the other end, as an object or as JSON text. Resolves after any reply, and never rejects. */
  protected async getMessage(message: Message): Promise<Untyped> {
    if (isRunning(this)) await this[open]().inbound.receive(message)
    else if (message?.action === 'request' && message.key === 'handshake') this[earlyHello] = message
  }

  /** @internal The connection, which is opened on first use. */
  [open](): Connection {
    const seat = seated(this, 'connect')
    if (seat.state === 'inactive') throw notActive(this.name, 'It cannot connect')
    return (seat.connection ??= new Connection(seat))
  }

  /** @internal */
  get [connectionOf](): string {
    return this[seatOf]?.connection?.status ?? 'closed'
  }

  /** @internal */
  override get [stockOf](): object {
    return PluginConnector.prototype
  }

  /** @internal A connector that is built on another copy of the package is one too. */
  static override [Symbol.hasInstance](value: unknown): boolean {
    const isOfCopy = this === PluginConnector && isObject(value) && connectionOf in value
    return isOfCopy || Function.prototype[Symbol.hasInstance].call(this, value)
  }

  /** @internal It also says how the link behaves. */
  override readonly [kindOf]: string = 'connector';

  /** @internal The other end has died: calls reject with `cause`, and the next one starts the plugin again. */
  [lost](cause: unknown): void {
    const seat = this[seatOf]
    if (!seat?.connection || seat.connection.isClosed) return
    const reason = cause ?? failure('DISCONNECTED', `Plugin "${this.name}" has ended.`)
    const wasActive = seat.state === 'active'
    seat.lostTo = reason
    // The stop comes first, so that a caller who tries again at once finds it under way.
    if (wasActive) {
      seat.runtime.driver.post((kernel) => kernel.markLost(seat.id))
      void seat.runtime.stop(this.name)
    }
    seat.connection.close(reason)
    const code = errorCode(reason)
    if (wasActive) seat.report(code === 'PLUGIN_ERROR' ? 'DISCONNECTED' : code, describe(reason), reason)
  }

  /** @internal */
  override [release](): void {
    guarded(() => this[hangUp](), this[seatOf]!.hookFailed)
    this[seatOf]!.connection = undefined
  }

  /** @internal */
  [hangUp](): unknown {
    this[seatOf]?.connection?.close(failure('DEACTIVATED', `Plugin "${this.name}" was deactivated.`))
    this.loaded = false
    if (!this[mustDisconnect]) return undefined
    this[mustDisconnect] = false
    return this.disconnect()
  }
}

/** @internal Sends an envelope on a connector's fast lane if it belongs there, and says so. */
export function sendOnLane(plugin: PluginConnector, message: Partial<Message>): boolean {
  return plugin[seatOf]?.connection?.outbound.takes(message) === true
}

function isRunning(plugin: Plugin): boolean {
  return (plugin[seatOf]?.state ?? 'inactive') !== 'inactive'
}
