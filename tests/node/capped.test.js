// Each limit, at its default but for the rate, is tripped in a host that has 256 MB of heap.
import assert from 'node:assert/strict'
import { execFile } from 'node:child_process'
import { test } from 'node:test'
import { fileURLToPath } from 'node:url'
import { promisify } from 'node:util'

const host = fileURLToPath(new URL('fixtures/capped-host.js', import.meta.url))

const outcomes = {
  shared: /maxMessageSize/,
  large: /maxMessageSize/,
  profile: /may not give a profile more than/,
  pending: /maxHeldSize/,
  events: /all were sent/,
  prompts: /asked too often/,
  subscriptions: /maxSubscriptions/,
  calls: /maxPendingCalls|maxMessageRate/,
  rate: /maxMessageRate/,
  deep: /cannot be read|maxMessageDepth/,
}

for (const [greed, expected] of Object.entries(outcomes)) {
  test(
    `the host outlives a greedy plugin (${greed}), and goes on serving another`,
    { timeout: 120_000 },
    async () => {
      const { stdout } = await promisify(execFile)(process.execPath, [
        '--max-old-space-size=256',
        host,
        greed,
      ])
      const { outcome, wasServing } = JSON.parse(stdout)
      assert.match(outcome, expected)
      assert.equal(wasServing, true)
    },
  )
}
