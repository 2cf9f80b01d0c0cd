import assert from 'node:assert/strict'
import { test } from 'node:test'
import remixEngine from '@remixproject/engine'
import remixWeb from '@remixproject/engine-web'
import * as mortise from 'mortise-engine'
import * as remixEntry from 'mortise-engine/remix'
import { onVirtualTime } from '../engine/virtual-time.js'

export const remix = { ...remixEngine, ...remixWeb }
export { mortise }

const describeReason = (reason) => (reason instanceof Error ? `Error: ${reason.message}` : reason)

/** What a program can tell about `action`: what it returns or throws, and later how that settles. */
export function observe(action) {
  const outcome = {}
  try {
    const result = action()
    if (!(result instanceof Promise)) return { returns: result }
    outcome.pending = true
    result
      .then(
        (value) => (outcome.resolves = value),
        (reason) => (outcome.rejects = describeReason(reason)),
      )
      .then(() => delete outcome.pending)
  } catch (reason) {
    outcome.throws = describeReason(reason)
  }
  return outcome
}

/** Runs `program` on one engine's exports, and gives everything that it logged. */
export function run(api, program) {
  return onVirtualTime(async (advance) => {
    const entries = []
    const engines = []
    const log = (...values) => void entries.push(values.length === 1 ? values[0] : values)

    /** Logs the outcome of `action` once nothing is left to do but wait. */
    async function attempt(action) {
      const outcome = observe(action)
      await advance()
      log(outcome)
    }

    /** A plugin that exposes `methods` and has `members` besides. */
    function plugin(profile, methods = {}, members = {}) {
      const named = typeof profile === 'string' ? { name: profile } : profile
      return Object.assign(new api.Plugin({ methods: Object.keys(methods), ...named }), methods, members)
    }

    /** Registers `active` and `inactive`, and activates the manager and then `active`, in order. */
    async function start(active, options = {}) {
      const { inactive = [], manager = new api.PluginManager(), engine = new api.Engine() } = options
      engines.push(engine)
      engine.onDiagnostic?.(() => {})
      engine.register([manager, ...active, ...inactive])
      for (const { name } of [manager, ...active]) await manager.activatePlugin(name)
      return { engine, manager }
    }

    await program({ ...api, log, attempt, advance, plugin, start })
    await advance()
    const result = structuredClone(entries)
    for (const engine of engines) observe(() => engine.dispose?.())
    await advance()
    return result
  })
}

/** A test that `program` logs the same on both engines, with either entry's defaults. */
export function same(name, program) {
  test(name, async () => {
    const expected = await run(remix, program)
    assert.notEqual(expected.length, 0, 'the program logs nothing')
    assert.deepEqual(await run(mortise, program), expected)
    assert.deepEqual(await run(remixEntry, program), expected)
  })
}

/** A test that `program` logs the same on the Remix engine and with `mortise-engine/remix`, and not by default. */
export function sameWithRemixDefaults(name, program) {
  test(name, async () => {
    const expected = await run(remix, program)
    assert.deepEqual(await run(remixEntry, program), expected)
    assert.notDeepEqual(await run(mortise, program), expected)
  })
}

/** A test that `program` logs `before` on the Remix engine and `now` on Mortise. */
export function differs(name, program, { before, now }) {
  test(name, async () => {
    assert.notDeepEqual(before, now)
    assert.deepEqual(await run(remix, program), before)
    assert.deepEqual(await run(mortise, program), now)
  })
}
