import assert from 'node:assert/strict'
import { describe, it } from 'node:test'
import { until } from '../support/until.js'
import { createHost } from './support.js'

const MiB = 1024 * 1024
const short = { time: 400 }
const small = { memory: 24 * MiB }

/** What the script does, the limits that it does it under, and what its caller is told. */
const OFFENCES = {
  'an endless loop': ['for (;;);', short, /at bad\.js:2: it worked for more than 400 ms/],
  'a loop that catches everything': ['for (;;) try { for (;;); } catch {}', short, /limits\.time/],
  'an endless promise chain': [
    'const next = () => { Promise.resolve().then(next) }; next(); return new Promise(() => {})',
    short,
    /limits\.time/,
  ],
  'a loop in a timer': ['return new Promise(() => setTimeout(() => { for (;;); }))', short, /limits\.time/],
  'a backtracking pattern': ['/(a+)+$/.test("a".repeat(60) + "b")', short, /limits\.time/],
  'endless recursion': ['const down = () => down() + 1; down()', {}, /at bad\.js:2: it ran out of stack/],
  'recursion past the host’s own stack': [
    'const down = () => down() + 1; down()',
    { stack: 4 * MiB },
    /limits\.stack/,
  ],
  'recursion in a built-in': ['JSON.parse("[".repeat(1e6))', {}, /limits\.stack/],
  'many small buffers, with errors caught': [
    'const kept = []; for (;;) try { kept.push(new Uint8Array(1e5)) } catch {}',
    small,
    /more than 24 MiB of memory/,
  ],
  'many objects': ['let kept; for (;;) kept = { kept }', small, /limits\.memory/],
  'one huge buffer': ['new ArrayBuffer(2e9)', small, /limits\.memory/],
  'a flood of output': [
    'const bytes = new Uint8Array(1e6); for (;;) mortise.emit("x", bytes)',
    small,
    /sent more than 24 MiB/,
  ],
  'too many timers': [
    'for (let n = 0; n < 11; n++) setTimeout(() => {}, 1e6)',
    { timers: 10 },
    /more than 10 timers/,
  ],
}

async function trip(t, thread, [body, limits, message]) {
  const host = await createHost(t)
  const counter = 'let calls = 0; mortise.expose({ count: () => ++calls })'
  await host.run('good', counter, { thread })
  await host.run('bad', `${counter}\nmortise.expose({ offend() { ${body} } })`, { thread, limits })
  assert.equal(await host.call('bad', 'count'), 1)

  const stopped = assert.rejects(host.call('bad', 'offend'), { code: 'LIMIT_EXCEEDED', message })
  assert.equal(await host.call('good', 'count'), 1)
  await stopped
  assert.equal(await host.call('good', 'count'), 2)
  assert.equal(await host.call('bad', 'count'), 1, 'it starts afresh')
}

for (const thread of ['worker', 'host']) {
  describe(`on the ${thread} thread, a script alone is stopped for`, () => {
    for (const [offence, scenario] of Object.entries(OFFENCES)) it(offence, (t) => trip(t, thread, scenario))
  })
}

describe('limits', () => {
  it('terminate a worker that is stuck in a built-in', (t) =>
    trip(t, 'worker', ['[].indexOf.call({ length: 2 ** 53 - 1 }, 1)', short, /limits\.time/]))

  it('reject the calls that wait behind the one that was stopped with the cause too', async (t) => {
    const host = await createHost(t)
    await host.run('s', 'mortise.expose({ loop() { for (;;); }, next() {} })', { limits: short })
    const outcomes = await Promise.allSettled([host.call('s', 'loop'), host.call('s', 'next')])
    assert.deepEqual(
      outcomes.map(({ reason }) => reason?.code),
      ['LIMIT_EXCEEDED', 'LIMIT_EXCEEDED'],
    )
  })

  it('of the engine apply to what a script sends, on either thread', async (t) => {
    const host = await createHost(t)
    for (const thread of ['worker', 'host']) {
      const plugin = await host.run(thread, 'mortise.expose({ echo: (value) => value })', { thread })
      plugin.setOptions({ maxMessageSize: 200, maxMessageDepth: 4 })
      for (const value of ['x'.repeat(250), { text: 'x'.repeat(250) }]) {
        await assert.rejects(host.call(thread, 'echo', value), /maxMessageSize/)
      }
      await assert.rejects(host.call(thread, 'echo', [[[[1]]]]), /maxMessageDepth/)
      assert.deepEqual(await host.call(thread, 'echo', [[['x'.repeat(100)]]]), [[['x'.repeat(100)]]])
    }
  })

  it('give a second of work by default, at the top level too', async (t) => {
    const host = await createHost(t)
    await assert.rejects(host.run('s', 'for (;;);', { limits: { time: undefined } }), /more than 1000 ms/)
  })

  it('stop a script whose argument does not fit in its memory', async (t) => {
    const host = await createHost(t)
    await host.run('s', 'mortise.expose({ take: (value) => value.length })', { limits: small })
    // Bytes, text that cannot be written, and JSON that cannot be parsed.
    for (const value of [
      new Uint8Array(30 * MiB),
      ['x'.repeat(25 * MiB)],
      Array.from({ length: 4e5 }, () => ({})),
    ]) {
      await assert.rejects(host.call('s', 'take', value), /limits\.memory/)
    }
    assert.equal(await host.call('s', 'take', new Uint8Array(MiB)), MiB)
  })

  it('do not count what earlier calls passed and returned', async (t) => {
    const host = await createHost(t)
    await host.run('s', 'mortise.expose({ echo: (value) => value })', { thread: 'host', limits: small })
    const text = 'x'.repeat(MiB / 2)
    for (let n = 0; n < 50; n++)
      assert.equal((await host.call('s', 'echo', { text })).text.length, text.length)
  })

  it('do not count cyclic garbage, within a call or over many', async (t) => {
    const host = await createHost(t)
    const code = `mortise.expose({ churn(count) {
      for (let n = 0; n < count; n++) { const ring = { bytes: new Uint8Array(1e6) }; ring.self = ring }
      return 'done'
    } })`
    await host.run('s', code)
    assert.equal(await host.call('s', 'churn', 100), 'done')
    for (let n = 0; n < 500; n++) assert.equal(await host.call('s', 'churn', 1), 'done')
  })

  it('keep a script that loops through the host from starving the host’s thread', async (t) => {
    const host = await createHost(t)
    const code = `mortise.expose({ spin() { (async () => { for (;;) await mortise.call('files', 'erase') })() } })`
    await host.run('s', code, { thread: 'host', permissions: ['files.erase'] })
    await host.call('s', 'spin')
    await new Promise((resolve) => setTimeout(resolve))
    assert.equal(host.files.erased, true)
  })

  it('drop a flood of log lines, and say so', async (t) => {
    const host = await createHost(t)
    await host.run('good', 'mortise.expose({ speak: () => console.log("heard") })')
    await host.run('loud', 'for (let n = 0; n < 100; n++) console.log("x".repeat(100))', {
      limits: { log: 1000 },
    })
    await host.call('good', 'speak')
    await until(() => host.diagnostics.some(({ message }) => message.includes('limits.log')))
    assert.deepEqual(
      host.logs.map(({ text }) => text),
      [...Array(10).fill('x'.repeat(100)), 'heard'],
    )
  })
})
