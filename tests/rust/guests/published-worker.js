import { createConnectorClient, PluginClient } from '@remixproject/plugin'
import { equip } from './equip.js'

const connector = {
  send: (message) => postMessage(message),
  on: (receive) => addEventListener('message', ({ data }) => receive(data)),
}

createConnectorClient(connector, equip(new PluginClient()))
