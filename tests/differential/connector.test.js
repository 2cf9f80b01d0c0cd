import assert from 'node:assert/strict'
import { mock, test } from 'node:test'
import client from '@remixproject/plugin'
import { reactive } from 'vue'
import { IframePlugin } from 'mortise-engine'
import { same } from './harness.js'

// The published client prints each error that it answers with.
mock.method(console, 'error', () => {})

/** A custom transport as the Remix guide describes it, joined to the published client. */
function connect({ PluginConnector, log }, methods) {
  let deliver
  let connected = false
  class Loopback extends PluginConnector {
    connect(url) {
      log('connect', url)
      connected = true
      return this.handshake()
    }
    disconnect() {
      log('disconnect', this.loaded)
    }
    send(message) {
      queueMicrotask(() => deliver(JSON.parse(JSON.stringify(message))))
    }
    onActivation = () => log('onActivation', this.loaded)
    onDeactivation = () => log('onDeactivation')
  }
  const connector = new Loopback({ name: 'remote', url: 'ipfs://Qm1' })
  const transport = {
    on: (listener) => (deliver = listener),
    send: (message) =>
      connected && queueMicrotask(() => connector.getMessage(JSON.parse(JSON.stringify(message)))),
  }
  const remote = Object.assign(new client.PluginClient(), methods, { methods: Object.keys(methods) })
  client.connectClient(transport, remote)
  client.applyApi(remote)
  return { connector, remote }
}

same('a custom connector carries calls both ways', async (ide) => {
  const { connector, remote } = connect(ide, {
    greet: (name) => `hello ${name}, from ${remote.currentRequest.from}`,
    fail: () => Promise.reject(new Error('remote fault')),
  })
  const app = ide.plugin('app', {
    whoAsks: () => app.currentRequest.from,
    fail: () => Promise.reject(new Error('host fault')),
  })
  const { manager } = await ide.start([app, connector])
  await ide.advance()
  ide.log(connector.methods, (await manager.getProfile('remote')).methods)
  await ide.attempt(() => app.call('remote', 'greet', 'you'))
  await ide.attempt(() => app.call('remote', 'fail'))
  await ide.attempt(() => remote.call('app', 'whoAsks'))
  await ide.attempt(() => remote.call('app', 'fail'))
  await ide.attempt(() => remote.call('nobody', 'read'))
  await ide.attempt(() => manager.deactivatePlugin('remote'))
})

same('a custom connector carries events both ways', async (ide) => {
  const { connector, remote } = connect(ide, {})
  const app = ide.plugin('app')
  await ide.start([app, connector])
  app.on('remote', 'ready', (...payload) => ide.log('ready', payload))
  const steps = [
    () => remote.emit('ready', 1, 2),
    () => remote.on('app', 'saved', (path) => ide.log('saved', path)),
    () => remote.once('app', 'opened', (path) => ide.log('opened', path)),
    () => ['saved', 'opened', 'opened'].forEach((event) => app.emit(event, 'a.sol')),
    () => remote.off('app', 'saved'),
    () => app.emit('saved', 'b.sol'),
  ]
  for (const step of steps) await ide.attempt(step)
})

same('the transformUrl option chooses the address', async (ide) => {
  const { connector } = connect(ide, {})
  connector.setOptions({ transformUrl: ({ name }) => `https://mirror.example/${name}` })
  await ide.start([connector])
})

same('a connector works from inside Vue’s reactive state', async (ide) => {
  const { connector } = connect(ide, { greet: () => 'hello' })
  const app = ide.plugin('app')
  const state = reactive({ plugins: [connector] })
  await ide.attempt(() => state.plugins[0].setOptions({ queueTimeout: 50 }))
  await ide.start([app], { inactive: state.plugins })
  await ide.attempt(() => app.call('manager', 'activatePlugin', 'remote'))
  await ide.attempt(() => app.call('remote', 'greet'))
})

test('a frame plugin can be disconnected from inside Vue’s reactive state', async () => {
  const frame = reactive(new IframePlugin({ name: 'frame', url: 'https://a.example/', location: 'panel' }))
  await assert.doesNotReject(async () => frame.disconnect())
})
