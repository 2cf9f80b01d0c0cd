import { describe, failure } from '../../../common/errors.js'
import { core } from '../../../wasm/load.js'
import { toJson } from '../../../wire/json.js'
import { heldConnection, kindOf, open, recordOf, redial, release } from '../../records/keys.js'
import type { PluginConnectorOptions } from '../../types/connector.js'
import type { Message } from '../../types/message.js'
import type { ExternalProfile, Profile } from '../../types/profile.js'
import { PluginConnector } from '../connector.js'
import { safeUrl } from './address.js'

/** The options of a plugin at the other end of a socket. */
export interface WebsocketOptions extends PluginConnectorOptions {
  reconnectDelay: number
}

const listen = Symbol()

/** The close code of a peer that means to leave. */
const NORMAL_CLOSURE = 1000

/** A plugin at the other end of a WebSocket. A socket that drops is dialled again, with back-off. */
export class WebsocketPlugin extends PluginConnector {
  declare protected options: WebsocketOptions
  /** The latest socket, open or not. */
  declare protected socket: WebSocket
  /** @internal */
  override readonly [kindOf] = 'socket'
  private url = ''

  constructor(profile: Profile & ExternalProfile, options: Partial<WebsocketOptions> = {}) {
    super(profile, { reconnectDelay: 1000, ...options })
  }

  /** Dials the peer, and waits for it to answer the handshake unless the engine's `requirePeer` is off. */
  protected connect(url: string): void | Promise<void> {
    safeUrl(this.name, url, core().Transport.Socket)
    this.url = url
    const connection = this[open]()
    connection.advice = `the peer at ${url} starts a client for each socket`
    this.open()
    // The socket is heard here, so that a subclass's `open` has only to make it.
    this[listen]()
    if (connection.record.runtime.options.requirePeer) return connection.connected()
    connection.tell((session) => session.allowLatePeer())
  }

  /** Makes a new socket. */
  protected open(): void {
    try {
      this.socket = new WebSocket(this.url)
    } catch (cause) {
      throw failure(
        'CONNECT_FAILED',
        `Plugin "${this.name}" did not connect: no socket to ${this.url}. ${describe(cause)}`,
        cause,
      )
    }
  }

  /** @internal */
  [listen](): void {
    const { socket } = this
    const connection = this[open]()
    const on = <Type extends keyof WebSocketEventMap>(
      type: Type,
      hear: (event: WebSocketEventMap[Type]) => void,
    ) =>
      socket.addEventListener(type, (event) => socket === this.socket && !connection.isClosed && hear(event))
    on('open', () => connection.tell((session, now) => session.greet(now)))
    on('message', ({ data }) => connection.inbound.deliver(data))
    // A close event follows. Under Node, an error that nobody hears would end the process.
    on('error', () => {})
    on('close', ({ code }) =>
      connection.drop(`the socket to ${this.url} closed with code ${code}`, code === NORMAL_CLOSURE),
    )
  }

  /** Closes the socket. */
  protected disconnect(): void {
    this.socket?.close()
  }

  /**
   * @internal A subclass whose `deactivate` has not closed the socket may go on polling it, as the Remix IDE's does,
   * and would take it for a lost connection. The socket is closed all the same, and shows as closing for good.
   */
  override [release](): void {
    const { socket } = this
    const isLeftOpen =
      socket?.readyState === socket?.OPEN && this[recordOf]?.runtime.options.requirePeer === false
    super[release]()
    if (socket && isLeftOpen) Object.defineProperty(socket, 'readyState', { value: socket.CLOSING })
  }

  protected send(message: Partial<Message>): void {
    if (this.socket.readyState !== this.socket.OPEN)
      throw failure('DISCONNECTED', 'Websocket connection is not open yet')
    const connection = this[heldConnection]
    if (connection && this.socket.bufferedAmount > connection.maxHeld) {
      const reason = connection.overflow()
      this.socket.close()
      throw reason
    }
    this.socket.send(toJson(message))
  }

  /** @internal */
  [redial](): void {
    this.socket.close()
    this.open()
    this[listen]()
  }
}
