import { frameConnector, workerConnector, type ClientConnector } from './connectors.js'
import { attach, PluginClient } from './plugin-client.js'

export type { Envelope as Message } from '../lane/envelope.js'
export { transfer } from '../lane/transfer.js'
export type { PluginRequest } from './callers.js'
export type { PluginOptions } from './options.js'
export type { Listener } from './subscriptions.js'
export { PluginClient, type ClientConnector }

/** Connects a client to its host over any transport. A client that was connected before leaves its old host. */
export function createConnectorClient<Client extends PluginClient = PluginClient>(
  connector: ClientConnector,
  client = new PluginClient() as Client,
): Client {
  client[attach](connector)
  return client
}

/** Connects a client to its host from a frame or a Web Worker, whichever this code runs in. */
export function createClient<Client extends PluginClient = PluginClient>(
  client = new PluginClient() as Client,
): Client {
  if (!globalThis.postMessage) throw new Error('createClient needs a frame or a worker.')
  // Where `usePluginApi()` finds it.
  Reflect.set(globalThis, Symbol.for('mortise.client'), client)
  return createConnectorClient(globalThis.parent ? frameConnector(client.options) : workerConnector(), client)
}
