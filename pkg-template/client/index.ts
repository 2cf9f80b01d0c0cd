import { frameConnector, workerConnector, type ClientConnector } from './connectors.js'
import { attach, detach, PluginClient } from './plugin-client.js'

export type { Api, ApiMap } from '../common/api.js'
export type { Apis } from '../common/apis.js'
export type { Contributes } from '../common/contributes.js'
export { PluginService, type Service, type ServiceSource } from '../common/service.js'
export type { Envelope as Message } from '../wire/envelope.js'
export { transfer } from '../wire/transfer.js'
export type { PluginRequest } from './callers.js'
export type { PluginOptions } from './options.js'
export type { Shortcut } from './shortcut.js'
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

/** Where the page's or the worker's one client is, for the next one and for `usePluginApi()`. */
const current = Symbol.for('mortise.client')

/**
 * Connects a client to its host from a frame or a Web Worker, whichever this code runs in. It takes over from an
 * earlier one, as after a hot reload, whose calls reject.
 */
export function createClient<Client extends PluginClient = PluginClient>(
  client = new PluginClient() as Client,
): Client {
  if (!globalThis.postMessage) throw new Error('createClient needs a frame or a worker.')
  const realm = globalThis as { [current]?: PluginClient }
  if (realm[current] !== client) realm[current]?.[detach]?.()
  realm[current] = client
  return createConnectorClient(globalThis.parent ? frameConnector(client.options) : workerConnector(), client)
}
