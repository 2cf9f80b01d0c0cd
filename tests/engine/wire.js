import { PluginConnector } from 'mortise-engine'
import { createConnectorClient, PluginClient } from 'mortise-engine/client'

/** A connector whose other end is played by the test. What it is told is cloned, as between frames. */
export class Wire extends PluginConnector {
  sent = []
  lastId = 0

  constructor(profile, options) {
    super({ url: 'wire', ...(typeof profile === 'string' ? { name: profile } : profile) }, options)
  }
  connect() {}
  disconnect() {}
  send(message) {
    this.sent.push(message)
  }
  say(message) {
    return this.getMessage(structuredClone(message))
  }
  /** Makes a call as the other end, and gives the response. */
  async ask(name, key, ...payload) {
    const id = ++this.lastId
    await this.say({ action: 'request', id, name, key, payload })
    return this.sent.find((message) => message.action === 'response' && message.id === id)
  }
}

/** A connector with a client at its other end, which `connectClient` starts. Neither hears the other at once. */
export class Pipe extends PluginConnector {
  constructor(profile, client, connectClient = createConnectorClient) {
    super({ url: 'pipe', ...profile })
    Object.assign(this, { client, connectClient })
  }
  connect() {
    const send = (message) =>
      void Promise.resolve(structuredClone(message)).then((copy) => this.getMessage(copy))
    this.connectClient({ send, on: (hear) => (this.hear = hear) }, this.client)
  }
  disconnect() {}
  send(message) {
    void Promise.resolve(structuredClone(message)).then((copy) => this.hear(copy))
  }
}

/** A client of this package that exposes `methods`. */
export function clientWith(methods, members = {}) {
  return Object.assign(new PluginClient(), { methods: Object.keys(methods) }, methods, members)
}

/** Registers and activates a plugin that has been made already. */
export async function join({ engine, manager, advance }, plugin) {
  engine.register(plugin)
  await manager.activatePlugin(plugin.name)
  await advance()
  return plugin
}
