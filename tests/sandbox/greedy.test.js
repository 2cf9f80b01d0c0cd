import assert from 'node:assert/strict'
import { fork } from 'node:child_process'
import { once } from 'node:events'
import { after, describe, it } from 'node:test'
import { OFFENCES } from './greedy/offences.js'

let child

/** The host's process, started anew if an offence has ended the last. */
function hostProcess() {
  if (!child?.connected) {
    child = fork(new URL('greedy/host.js', import.meta.url), { execArgv: ['--max-old-space-size=256'] })
  }
  return child
}
after(() => child?.kill())

describe('with 256 MB of heap, a host refuses, while another plugin goes on answering,', () => {
  for (const [name, { refusal }] of Object.entries(OFFENCES)) {
    it(name, async () => {
      const host = hostProcess()
      const stopWaiting = new AbortController()
      host.send(name)
      const [outcome] = await Promise.race(
        ['message', 'exit'].map((event) => once(host, event, { signal: stopWaiting.signal })),
      ).finally(() => stopWaiting.abort())
      assert.deepEqual(outcome?.answers, [1, 2], 'the process lives')
      assert.match(outcome.message, refusal)
    })
  }
})
