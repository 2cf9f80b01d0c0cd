// The host of the browser tests.
import { Engine, Plugin, PluginManager } from 'mortise-engine'
import { PackageManager, ScriptPlugin } from 'mortise-engine/sandbox'

const [engine, manager, user] = [new Engine(), new PluginManager(), new Plugin({ name: 'user' })]
const logs = []
const diagnostics = []
const common = {
  limits: { time: 20_000 },
  onLog: ({ text }) => logs.push(text),
  placeView: ({ kind, element }) =>
    (kind === 'ui' ? document.querySelector('main') : document.body).append(element),
}

engine.onDiagnostic(({ message }) => diagnostics.push(message))
engine.register([manager, user])
await manager.activatePlugin('user')

Object.assign(window, {
  manager,
  logs,
  diagnostics,
  packages: new PackageManager(engine, common),
  call: (...args) => user.call(...args),
  frameOf: (kind) => document.querySelector(`.mortise-${kind} iframe`),
  async run(profile, code, options) {
    engine.register(new ScriptPlugin(profile, { ...common, code, ...options }))
    await manager.activatePlugin(profile.name)
  },
})
