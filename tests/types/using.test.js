// What `using` calls. Node 20 has the symbols, but not the syntax.
import assert from 'node:assert/strict'
import { test } from 'node:test'
import { Engine, Plugin, PluginManager } from 'mortise-engine'

test('a subscription and an engine end when they are disposed of', async () => {
  const [engine, manager, clock] = [new Engine(), new PluginManager(), new Plugin({ name: 'clock' })]
  const heard = []
  clock.onDeactivation = () => heard.push('stopped')
  engine.register([manager, clock])
  await manager.activatePlugin('clock')

  const subscription = clock.subscribe('clock', 'ticked', (time) => heard.push(time))
  clock.emit('ticked', 1)
  subscription[Symbol.dispose]()
  clock.emit('ticked', 2)
  await engine[Symbol.asyncDispose]()
  assert.deepEqual(heard, [1, 'stopped'])
})
