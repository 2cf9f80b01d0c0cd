import { until } from '../../support/index.js'

/** The host's end: the engine in fixtures/host.js. A rejection has the `code` that `errorCode` gives. */
export class Host {
  #remote

  constructor(remote) {
    this.#remote = remote
  }

  /** Calls `task(scope, ...args)` in the host page. */
  run(task, ...args) {
    return this.#remote.run(task, ...args)
  }

  until(condition, ...args) {
    return until(() => this.run(condition, ...args), { what: String(condition) })
  }

  register(className, profile, options = {}) {
    return this.run(
      ({ mortise, engine, guests }, className, profile, options) => {
        const plugin = new mortise[className](profile, options)
        guests[plugin.name] = plugin
        engine.register(plugin)
      },
      className,
      profile,
      options,
    )
  }

  activate(name = 'guest') {
    return this.run(({ manager }, name) => manager.activatePlugin(name), name)
  }

  deactivate(name = 'guest') {
    return this.run(({ manager }, name) => manager.deactivatePlugin(name), name)
  }

  /** Calls as the plugin `probe`. */
  call(...call) {
    return this.run(({ probe }, call) => probe.call(...call), call)
  }

  /** Emits an event of one of the host's own plugins. */
  emit(name, ...event) {
    return this.run((scope, name, event) => scope[name].emit(...event), name, event)
  }

  /** Makes `probe` keep the arguments of an event for `heard`. */
  hear(...topic) {
    return this.run(({ probe, heard }, topic) => probe.on(...topic, (...args) => heard.push(args)), topic)
  }

  heard() {
    return this.run(({ heard }) => heard)
  }

  /** Who called `files.note`, and with what. */
  notes() {
    return this.run(({ files }) => files.notes)
  }

  frames() {
    return this.run(({ frames }) => frames())
  }

  /** A plugin's row in the engine's snapshot. */
  row(name = 'guest') {
    return this.run(({ engine }, name) => engine.snapshot().plugins.find((row) => row.name === name), name)
  }

  /** Waits for a diagnostic with this code about the plugin `name`. */
  diagnostic(code, name = 'guest') {
    return this.until(
      ({ diagnostics }, code, name) => diagnostics.find((each) => each.code === code && each.plugin === name),
      code,
      name,
    )
  }

  /** Waits until the plugin `guest` answers a call. */
  reconnected() {
    return until(() => this.call('guest', 'echo'), { what: 'the guest to answer again' })
  }
}
