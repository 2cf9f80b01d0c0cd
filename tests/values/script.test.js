import assert from 'node:assert/strict'
import { test } from 'node:test'
import { Engine, errorCode, PluginManager } from 'mortise-engine'
import { ScriptPlugin } from 'mortise-engine/sandbox'
import { sendValues } from './send-values.js'

for (const thread of ['host', 'worker']) {
  test(`a script on the ${thread} thread echoes each generated value equal, or it is refused with a code`, async (t) => {
    const [engine, manager] = [new Engine(), new PluginManager()]
    t.after(() => engine.dispose())
    const code = 'mortise.expose({ echo: (value) => value })'
    engine.onDiagnostic(() => {})
    engine.register([
      manager,
      new ScriptPlugin({ name: 'script' }, { code, thread, limits: { time: 20_000 } }),
    ])
    await manager.activatePlugin('script')
    const summary = await sendValues((value) => manager.call('script', 'echo', value), errorCode)
    assert.deepEqual(summary, { faults: [], someArrive: true, someAreRefused: true })
  })
}
