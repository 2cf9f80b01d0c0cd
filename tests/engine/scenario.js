import assert from 'node:assert/strict'
import { test } from 'node:test'
import { Engine, errorCode, Plugin, PluginManager } from 'mortise-engine'
import { MINUTE, onVirtualTime } from './virtual-time.js'

export { MINUTE, never, SECOND, sleep } from './virtual-time.js'

/** A plugin that exposes `methods` and has `members` besides. */
export function plugin(profile, methods = {}, members = {}) {
  const named = typeof profile === 'string' ? { name: profile } : profile
  return Object.assign(new Plugin({ methods: Object.keys(methods), ...named }), methods, members)
}

/** A promise with its `resolve` and `reject`. */
export function deferred() {
  const handles = {}
  handles.promise = new Promise((resolve, reject) => Object.assign(handles, { resolve, reject }))
  return handles
}

/** Follows a promise: `state` is `pending`, `resolved` or the code that it was rejected with. */
export function watch(promise) {
  const watched = { state: 'pending' }
  promise.then(
    (value) => Object.assign(watched, { state: 'resolved', value }),
    (reason) => Object.assign(watched, { state: errorCode(reason), reason }),
  )
  return watched
}

export const states = (watched) => watched.map(({ state }) => state)

/** A validator for `assert.throws` and `assert.rejects`: the reason has `code`, and matches `texts`. */
export function failure(code, ...texts) {
  return (reason) => {
    assert.equal(errorCode(reason), code, `expected ${code}, got ${errorCode(reason)}: ${reason}`)
    for (const text of texts) assert.match(reason.message ?? reason, text)
    return true
  }
}

/**
 * A test on virtual time with an engine, a manager and the active plugin `app`. `add` registers
 * plugins and `start` activates them too. The engine must be left with nothing pending.
 */
export function scenario(name, body, { createManager = () => new PluginManager() } = {}) {
  test(name, () =>
    onVirtualTime(async (advance, clock) => {
      const [engine, manager, app] = [new Engine(), createManager(), plugin('app')]
      const diagnostics = []
      engine.onDiagnostic((diagnostic) => diagnostics.push(diagnostic))
      const reported = (code) => diagnostics.filter((diagnostic) => diagnostic.code === code)
      const row = (pluginName) => engine.snapshot().plugins.find((each) => each.name === pluginName)
      const add = (...args) => {
        const created = plugin(...args)
        engine.register(created)
        return created
      }
      const start = async (...args) => {
        const created = add(...args)
        await manager.activatePlugin(created.name)
        return created
      }
      engine.register([manager, app])
      await manager.activatePlugin('app')
      await body({ engine, manager, app, add, start, row, advance, clock, diagnostics, reported })
      await advance()
      assert.deepEqual(engine.snapshot().pending, [])
      await Promise.all([engine.dispose(), advance(MINUTE)])
    }),
  )
}
