import assert from 'node:assert/strict'
import { test } from 'node:test'
import { createTestHost } from 'mortise-engine/testing'
import profile from '../plugin.json'
import { WordCounter } from '../src/plugin.js'

test('the command counts the words that are long enough', async (t) => {
  const host = await createTestHost()
  t.after(() => host.dispose())
  await host.stub('fileManager', { getCurrentFile: () => 'notes.txt', readFile: () => 'mortise and tenon' })
  await host.addClient(profile, new WordCounter())

  assert.equal(await host.commands.execute('my-plugin.count'), 3)
  assert.deepEqual(host.callsTo('fileManager', 'readFile'), [['notes.txt']])
  assert.deepEqual(await host.nextEvent('my-plugin', 'counted'), [3])

  await host.settings.update('my-plugin.minLength', 4)
  assert.equal(await host.commands.execute('my-plugin.count'), 2)
  assert.deepEqual(host.diagnostics, [])
})
