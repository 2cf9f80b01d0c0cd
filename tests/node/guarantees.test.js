import assert from 'node:assert/strict'
import { describe, test } from 'node:test'
import { ChildProcessPlugin, WorkerThreadPlugin } from 'mortise-engine/node'
import { bursts } from '../lane/fixtures/bursts.js'
import { features, recovery, transfers } from '../lane/fixtures/features.js'
import { guarantees } from '../lane/fixtures/guarantees.js'
import { runScenario } from '../lane/fixtures/ide.js'

const url = new URL('fixtures/guest.js', import.meta.url).href

describe('a worker thread', () => {
  const connect = (profile, options) => new WorkerThreadPlugin({ ...profile, url }, options)
  for (const [name, { run, expected }] of Object.entries({
    ...guarantees,
    ...bursts,
    ...features,
    ...transfers,
    ...recovery,
  })) {
    test(name, { timeout: 60_000 }, async () => assert.deepEqual(await runScenario(run, connect), expected))
  }
})

describe('a child process', () => {
  const connect = (profile, options) => new ChildProcessPlugin({ ...profile, url }, options)
  for (const [name, { run, expected }] of Object.entries({ ...guarantees, ...features, ...recovery })) {
    test(name, { timeout: 60_000 }, async () => assert.deepEqual(await runScenario(run, connect), expected))
  }
})
