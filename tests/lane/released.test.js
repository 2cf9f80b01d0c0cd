// Plugins that were built on the first release's client are deployed on their own, and must work with this host.
import assert from 'node:assert/strict'
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { after, test } from 'node:test'
import { fileURLToPath } from 'node:url'
import { ChildProcessPlugin, WorkerThreadPlugin } from 'mortise-engine/node'
import { bundle } from '../support/index.js'
import { bursts } from './fixtures/bursts.js'
import { features } from './fixtures/features.js'
import { guarantees } from './fixtures/guarantees.js'
import { runScenario } from './fixtures/ide.js'

const released = fileURLToPath(new URL('fixtures/released-client.min.js', import.meta.url))
const folder = mkdtempSync(join(tmpdir(), 'mortise-released-'))
const url = join(folder, 'guest.js')
writeFileSync(
  url,
  await bundle(new URL('../node/fixtures/guest.js', import.meta.url), {
    platform: 'node',
    format: 'cjs',
    alias: { 'mortise-engine/client': released, 'mortise-engine/node': released },
  }),
)
after(() => rmSync(folder, { recursive: true }))

// `isNew` marks what needs more of a client than that release had.
const scenarios = Object.entries({ ...guarantees, ...bursts, ...features }).filter(([, { isNew }]) => !isNew)

for (const [name, { run, expected }] of scenarios) {
  test(name, { timeout: 60_000 }, async () => {
    const connect = (profile, options) => new WorkerThreadPlugin({ ...profile, url }, options)
    assert.deepEqual(await runScenario(run, connect), expected)
  })
}

test('it answers from a child process too', async () => {
  const connect = (profile) => new ChildProcessPlugin({ ...profile, url })
  assert.equal(await runScenario(({ start, call }) => start().then(() => call('who')), connect), 'user')
})
