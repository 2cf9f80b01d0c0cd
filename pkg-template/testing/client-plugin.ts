import { createConnectorClient, type PluginClient } from '../client/index.js'
import { failure } from '../common/errors.js'
import {
  kindOf,
  open,
  PluginConnector,
  sendOnLane,
  stockOf,
  type Message,
  type Profile,
} from '../host/internal.js'

/** Runs a client in the test's own thread, behind the same channel and fast lane as in a worker. */
export class ClientPlugin extends PluginConnector {
  override readonly [kindOf] = 'worker'
  readonly #client: PluginClient
  #port: MessagePort | undefined
  #tellClientOfClose: (() => void) | undefined

  constructor(profile: Profile, client: PluginClient) {
    if (typeof client?.onload !== 'function') {
      throw failure('INVALID_ARGUMENT', 'addClient takes a profile, and then an instance of PluginClient.')
    }
    if (typeof MessageChannel !== 'function') {
      const advice = 'Under Jest, use the test environment "node".'
      throw failure(
        'INVALID_ARGUMENT',
        `addClient needs MessageChannel, which this environment lacks. ${advice}`,
      )
    }
    super({ url: 'about:blank', ...profile })
    this.#client = client
  }

  override get [stockOf](): object {
    return ClientPlugin.prototype
  }

  /** Resolves once the host has heard all that the client has sent so far, such as its first subscriptions. */
  catchUp(): Promise<void> {
    // No client has this method, and the refusal comes behind those messages.
    return new Promise((resolve) => this[open]().requests.probe({ key: '', payload: [] }, () => resolve()))
  }

  protected async connect(): Promise<void> {
    const { port1: hostPort, port2: clientPort } = new MessageChannel()
    const connection = this[open]()
    this.#port = hostPort
    hostPort.onmessage = ({ data }) => connection.inbound.deliver(data)
    createConnectorClient(
      {
        canTransfer: true,
        send: (message, transfer = []) => clientPort.postMessage(message, transfer),
        on: (hear) => (clientPort.onmessage = ({ data }) => hear(data)),
        onClose: (listener) => (this.#tellClientOfClose = listener),
      },
      this.#client,
    )
    await connection.start()
  }

  protected disconnect(): void {
    this.#tellClientOfClose?.()
    this.#port?.close()
    this.#port = undefined
  }

  protected send(message: Partial<Message>): void {
    if (sendOnLane(this, message)) return
    if (!this.#port) throw failure('DISCONNECTED', `Plugin "${this.name}" is not connected.`)
    // oxlint-disable-next-line require-post-message-target-origin -- a port has none
    this.#port.postMessage(message)
  }
}
