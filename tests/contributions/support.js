import { Engine, errorCode, Plugin, PluginManager } from 'mortise-engine'
import {
  CommandsPlugin,
  Contributions,
  KeybindingsPlugin,
  LanguagesPlugin,
  SettingsPlugin,
} from 'mortise-engine/contributions'

/** `config` as a `ConfigPlugin` serves it, without the IndexedDB that Node lacks. */
export class MemoryConfig extends Plugin {
  constructor(stored = new Map()) {
    super({ name: 'config', methods: ['getConfig', 'setConfig', 'removeConfig'] })
    this.stored = stored
  }
  place = (path) => `${this.currentRequest.from}/${path}`
  getConfig = (path) => this.stored.get(this.place(path))
  setConfig = (path, content) => void this.stored.set(this.place(path), content)
  removeConfig = (path) => void this.stored.delete(this.place(path))
}

/** An engine with the four services, which ends with the test `t`. Only its manager is active. */
export async function createHost(t, manager = new PluginManager()) {
  const engine = new Engine()
  const services = {
    commands: new CommandsPlugin(),
    keybindings: new KeybindingsPlugin(),
    settings: new SettingsPlugin(),
    languages: new LanguagesPlugin(),
    config: new MemoryConfig(),
  }
  const diagnostics = []
  engine.onDiagnostic((diagnostic) => diagnostics.push(diagnostic))
  engine.register([manager, ...Object.values(services)])
  await manager.activatePlugin('manager')
  t.after(() => engine.dispose())
  return {
    ...services,
    engine,
    manager,
    diagnostics,
    contributions: new Contributions(engine),
    messages: () => diagnostics.map(({ message }) => message),
    /** Registers a plugin whose methods are those of `methods`. */
    add(name, profile = {}, methods = {}) {
      const plugin = Object.assign(new Plugin({ name, methods: Object.keys(methods), ...profile }), methods)
      engine.register(plugin)
      return plugin
    },
  }
}

/** The `commands` of a plugin, for methods of these names. */
export const commandsOf = (plugin, ...methods) =>
  methods.map((method) => ({ command: `${plugin}.${method}`, title: method }))

/** A few lists that share each other, and stand for 2 ** 60 values. */
export const endlessValue = () => Array.from({ length: 60 }).reduce((inner) => [inner, inner], 'x')

/** The code that a promise rejects with. */
export const codeOf = (promise) => promise.then(() => 'it succeeded', errorCode)

/** Lets watchers and reports, which are batched, take their turn. */
export const settled = () => new Promise((resolve) => setImmediate(resolve))
