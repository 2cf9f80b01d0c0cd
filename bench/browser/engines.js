// What Mortise and the Remix engine share: one API, and so one way to be measured.

/** The Remix engine has no transfer, and copies. */
const copy = (value) => value

const permissions = ['app.echo', 'app.size', 'app.heardAll', 'on:driver.tick', 'theme.*', 'on:theme.*']

/** The host's side. Guests call the plugin `app`, and are called by `driver`. */
export function engineHost(library, methods, traits = {}) {
  const { Engine, IframePlugin, Plugin, PluginManager, WebWorkerPlugin, transfer = copy } = library
  const define = (name, members) =>
    Object.assign(new Plugin({ name, methods: Object.keys(members), ...traits }), members)
  const engine = new Engine()
  engine.setPluginOption = () => ({ queueTimeout: 120_000 })
  const manager = new PluginManager()
  const driver = define('driver', {})
  driver.profile.permissions = ['activate:*', ...Array.from({ length: 20 }, (_, index) => `guest${index}.*`)]
  const panel = define('panel', { addView: (_, view) => void document.body.append(view) })
  engine.register([manager, driver, panel, define('app', methods)])
  const ready = manager.activatePlugin(['driver', 'panel', 'app'])
  let count = 0

  return {
    async connect(kind, url) {
      await ready
      const name = `guest${count++}`
      const Connector = kind === 'worker' ? WebWorkerPlugin : IframePlugin
      engine.register(new Connector({ name, url, location: 'panel', methods: [], permissions, ...traits }))
      await manager.activatePlugin(name)
      return {
        call: (method, ...args) => driver.call(name, method, ...args),
        move: (method, buffer) => driver.call(name, method, transfer(buffer, [buffer])),
      }
    },
    broadcast: (value) => driver.emit('tick', value),
  }
}

/** The guest's side. `connect` connects the client that it is given. */
export async function engineGuest({ PluginClient, transfer = copy }, connect, methods) {
  const client = Object.assign(new PluginClient({ customTheme: true }), methods)
  client.methods = Object.keys(methods)
  connect(client)
  await client.onload()
  client.on('driver', 'tick', methods.hear)
  return {
    call: (method, ...args) => client.call('app', method, ...args),
    move: (method, buffer) => client.call('app', method, transfer(buffer, [buffer])),
  }
}
