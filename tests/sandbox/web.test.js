import assert from 'node:assert/strict'
import { readFileSync } from 'node:fs'
import { it } from 'node:test'
import { runInThisContext } from 'node:vm'
import { marked } from 'marked'
import { createHost } from './support.js'
import { runSamples } from './web-samples.js'

const RUN = 'mortise.expose({ run: (source) => (0, eval)(source) })'

for (const thread of ['worker', 'host']) {
  it(`the web’s globals answer as Node’s do, on the ${thread} thread`, async (t) => {
    const host = await createHost(t)
    await host.run('s', RUN, { thread })
    assert.equal(await host.call('s', 'run', runSamples()), await runInThisContext(runSamples()))
  })
}

it('a library runs as it is published', async (t) => {
  const host = await createHost(t)
  const assets = new Map([['marked.js', readFileSync(new URL(import.meta.resolve('marked')))]])
  await host.run('s', `import { marked } from './marked.js'; mortise.expose({ marked })`, { assets })
  const text = '# Title\n\n[A link](https://example.com/é) and *stress*'
  assert.equal(await host.call('s', 'marked', text), marked(text))
})

it('a script and its host may use those names for things of their own', async (t) => {
  const host = await createHost(t)
  const code = `var URL = 'mine'; class Event {}; const self = 1; function atob() { return 2 }
    mortise.expose({ read: () => [URL, Event.name, self, atob(), crypto.kind] })`
  await host.run('s', code, { thread: 'host', namespaces: { crypto: { kind: 'the host’s' } } })
  assert.deepEqual(await host.call('s', 'read'), ['mine', 'Event', 1, 2, 'the host’s'])
})

it('the platform refuses work that would cost it far more than the script', async (t) => {
  const host = await createHost(t)
  await host.run('s', RUN, { thread: 'host' })
  const refusals = {
    'new URLSearchParams("a&".repeat(2 ** 21))': /at most 2097152 characters/,
    'new Intl.Collator(Array(1000).fill("en"))': /2000 characters at most/,
    'new Intl.ListFormat().format([[1]])': /wrong type/,
  }
  for (const [source, reason] of Object.entries(refusals))
    await assert.rejects(host.call('s', 'run', source), reason)
})

it('the rest of console writes lines', async (t) => {
  const host = await createHost(t)
  const code = `console.group('a'); console.table([{ n: 1 }, 2]); console.groupEnd()
    console.count(); console.count(); console.assert(true, 'no'); console.assert(false, 'yes')
    console.time('t'); console.timeEnd('t'); console.trace('here')`
  await host.run('s', code, { thread: 'host' })
  const lines = host.logs.map(({ text }) => text)
  assert.deepEqual(lines.slice(0, 5), [
    'a',
    '  0\t{"n":1}\n  1\t2',
    'default: 1',
    'default: 2',
    'Assertion failed: yes',
  ])
  assert.match(lines.slice(5).join('\n'), /^t: \d+ ms\nTrace: here\n.*s\.js:3/)
})
