import * as engine from '@remixproject/engine'
import { IframePlugin } from '@remixproject/engine-web'
import { WebWorkerPlugin } from '@remixproject/engine-web/src/lib/web-worker.js'
import * as client from '@remixproject/plugin'
import { createClient } from '@remixproject/plugin-webview'
import { engineGuest, engineHost } from '../engines.js'

/** No worker client is published. */
function createWorkerClient(plugin) {
  const on = (callback) => addEventListener('message', ({ data }) => callback(data))
  client.createConnectorClient({ on, send: (message) => postMessage(message) }, plugin)
}

export const host = (methods) => engineHost({ ...engine, IframePlugin, WebWorkerPlugin }, methods)
export const guest = (methods) =>
  engineGuest(client, globalThis.parent ? createClient : createWorkerClient, methods)
