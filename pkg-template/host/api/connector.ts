import { describe, errorCode, failure } from '../../common/errors.js'
import { isObject } from '../../common/values.js'
import { guarded } from '../driver/diagnostics.js'
import { Connection } from '../peer/connection.js'
import {
  connectionOf,
  heldConnection,
  kindOf,
  lost,
  open,
  recordOf,
  release,
  stockOf,
} from '../records/keys.js'
import { start, stop } from '../runtime/lifecycle-request.js'
import { notActive } from '../runtime/wording.js'
import type { Untyped } from '../types/api.js'
import type { PluginConnectorOptions } from '../types/connector.js'
import type { Message } from '../types/message.js'
import type { ExternalProfile, Profile } from '../types/profile.js'
import { Plugin, registered } from './plugin.js'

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
  [mustDisconnect] = false;
  /** @internal */
  [heldConnection]: Connection | undefined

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
    if (this[heldConnection]?.isClosed) this[heldConnection] = undefined
    await this.connect(url)
    const hello = this[earlyHello]
    this[earlyHello] = undefined
    if (hello) await Promise.all([this[open]().nextOutcome(), this[open]().inbound.receive(hello)])
    return super.activate()
  }

  override async deactivate(): Promise<Untyped> {
    const saving = this[heldConnection]?.requests.farewell()
    if (saving) await saving
    // Also if a subclass has replaced `activate`, and connected in its own way.
    this[mustDisconnect] ||= isRunning(this)
    await this[hangUp]()
    return super.deactivate()
  }

  override setOptions(options: Partial<PluginConnectorOptions> = {}): void {
    super.setOptions(options)
    this[heldConnection]?.readLimits()
  }

  /** Ends the other end, however busy it is, and starts it again. Its pending calls reject. */
  async restart(): Promise<void> {
    const { runtime } = registered(this, 'restart')
    await stop(runtime, this.name)
    await start(runtime, this.name)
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
    const record = registered(this, 'connect')
    if (record.state === 'inactive') throw notActive(this.name, 'It cannot connect')
    return (this[heldConnection] ??= new Connection(record))
  }

  /** @internal */
  get [connectionOf](): string {
    return this[heldConnection]?.status ?? 'closed'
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

  /** @internal It also says how the session behaves. */
  override readonly [kindOf]: string = 'connector';

  /** @internal The other end has died: calls reject with `cause`, and the next one starts the plugin again. */
  [lost](cause: unknown): void {
    const record = this[recordOf]
    const connection = this[heldConnection]
    if (!record || !connection || connection.isClosed) return
    const reason = cause ?? failure('DISCONNECTED', `Plugin "${this.name}" has ended.`)
    const wasActive = record.state === 'active'
    record.lostTo = reason
    // The stop comes first, so that a caller who tries again at once finds it under way.
    if (wasActive) {
      record.runtime.driver.post((kernel) => kernel.markLost(record.id))
      void stop(record.runtime, this.name)
    }
    connection.close(reason)
    const code = errorCode(reason)
    if (wasActive) record.report(code === 'PLUGIN_ERROR' ? 'DISCONNECTED' : code, describe(reason), reason)
  }

  /** @internal */
  override [release](): void {
    guarded(() => this[hangUp](), registered(this, 'disconnect').hookFailed)
    this[heldConnection] = undefined
  }

  /** @internal */
  [hangUp](): unknown {
    this[heldConnection]?.close(failure('DEACTIVATED', `Plugin "${this.name}" was deactivated.`))
    this.loaded = false
    if (!this[mustDisconnect]) return undefined
    this[mustDisconnect] = false
    return this.disconnect()
  }
}

/** Sends an envelope on a connector's fast lane if it belongs there, and says so. */
export function sendOnLane(plugin: PluginConnector, message: Partial<Message>): boolean {
  return plugin[heldConnection]?.outbound.takes(message) === true
}

function isRunning(plugin: Plugin): boolean {
  return (plugin[recordOf]?.state ?? 'inactive') !== 'inactive'
}
