import assert from 'node:assert/strict'
import { describe, it } from 'node:test'
import { createHost } from './support.js'

const ECHO = `mortise.expose({
  echo: (value) => value,
  list: (...args) => args,
  kind: (value) => Object.prototype.toString.call(value),
  make: (source) => (0, eval)(source),
})`

const LEAVES = [
  [undefined, null, true, false, 0, -0, 1.5, NaN, -Infinity, 2 ** 53, 10n ** 30n, -1n],
  ['', 'é😀', 'a\0b', '\ufeffa', '\ud800', '\udc00x', '\ufffd', '{"$":"undefined"}'],
  [new Date(5), /a+/giu, Uint8Array.of(1, 2).buffer, new ArrayBuffer(0), new DataView(new ArrayBuffer(3))],
  ...[Int8Array, Uint8ClampedArray, Uint16Array, Int32Array, Float64Array].map((Type) => Type.of(1, 2, 3)),
  BigInt64Array.of(-1n),
  { $: 'Date', v: 1 },
].flat()

/** A seeded value in which some objects appear more than once. */
function randomValue(seed) {
  const pick = (count) => (seed = (seed * 48271) % 2147483647) % count
  const made = []
  function make(depth) {
    const kind = pick(depth > 3 ? 2 : 6)
    if (kind === 0 || (kind === 1 && made.length === 0)) return LEAVES[pick(LEAVES.length)]
    if (kind === 1) return made[pick(made.length)]
    const pairs = Array.from({ length: pick(4) }, () => [['a', '$', '1', 'v'][pick(4)], make(depth + 1)])
    made.push([pairs, Object.fromEntries(pairs), new Map(pairs), new Set(pairs)][kind - 2])
    return made.at(-1)
  }
  return make(0)
}

for (const thread of ['worker', 'host']) {
  describe(`values on the ${thread} thread`, () => {
    it('cross intact, and are the real thing on the other side', async (t) => {
      const host = await createHost(t)
      await host.run('s', ECHO, { thread })
      for (const value of [...LEAVES, new Map([[{}, new Set([1])]])]) {
        assert.deepEqual(await host.call('s', 'echo', value), value)
        assert.equal(await host.call('s', 'kind', value), Object.prototype.toString.call(value))
      }
      for (let seed = 1; seed <= 200; seed++) {
        const value = randomValue(seed * 7919)
        assert.deepEqual(await host.call('s', 'echo', value), value, `seed ${seed}`)
      }
      for (const args of [[1, 'a', true, false, null, undefined, -0, NaN], Array(9).fill(1)]) {
        assert.deepEqual(await host.call('s', 'list', ...args), args)
      }
      assert.equal(await host.call('s', 'make', String.raw`'\ufeffa\0b\ud800'`), '\ufeffa\0b\ud800')
    })

    it('cross intact as JSON, beside scalars, at any length and while the memory grows', async (t) => {
      const host = await createHost(t)
      await host.run('s', ECHO, { thread })
      const record = { text: 'é😀\0\ud800', list: [1.5, null, { yes: true }] }
      const args = [record, undefined, -0, 'a\0b', []]
      assert.deepEqual(await host.call('s', 'list', ...args), args)
      const [first, second] = await host.call('s', 'list', record, record)
      assert.equal(first, second)
      for (const length of [1361, 1365, 1366, 2e6]) {
        for (const value of ['€'.repeat(length), ['€'.repeat(length)]]) {
          assert.deepEqual(await host.call('s', 'echo', value), value)
        }
      }
      assert.deepEqual(await host.call('s', 'make', 'var kept = new ArrayBuffer(3e7); [1]'), [1])
    })

    it('keep cycles and shared parts', async (t) => {
      const host = await createHost(t)
      await host.run('s', ECHO, { thread })
      const shared = {}
      const [first, second] = await host.call('s', 'echo', [shared, shared])
      assert.equal(first, second)
      shared.self = new Map([[1, shared]])
      const copy = await host.call('s', 'echo', shared)
      assert.equal(copy.self.get(1), copy)
    })

    it('bring only the viewed part of a buffer, and leave the sender’s alone', async (t) => {
      const host = await createHost(t)
      await host.run('s', `mortise.expose({ all: (view) => [...new Uint8Array(view.buffer)] })`, { thread })
      const whole = Uint8Array.of(9, 1, 2, 9)
      assert.deepEqual(await host.call('s', 'all', whole.subarray(1, 3)), [1, 2])
      assert.equal(whole.length, 4)
    })

    it('set no prototype through __proto__', async (t) => {
      const host = await createHost(t)
      await host.run('s', ECHO, { thread })
      const value = await host.call('s', 'make', `[JSON.parse('{"__proto__":{"admin":1}}'), undefined]`)
      assert.equal(value[0].admin, undefined)
      assert.deepEqual(Object.keys(value[0]), ['__proto__'])
    })

    it('are refused by name when they cannot cross, and the script lives on', async (t) => {
      const host = await createHost(t)
      await host.run('s', `var alive = 1; ${ECHO}`, {
        thread,
        permissions: ['files.give', 'on:files.changed'],
      })
      await host.call('s', 'make', `alive = 2; void mortise.on('files', 'changed', () => {})`)
      const refused = (message) => ({ code: 'NOT_CLONEABLE', message })
      await assert.rejects(host.call('s', 'echo', { a() {} }), refused(/A function/))
      await assert.rejects(host.call('s', 'make', '({ get a() { throw new Error("no") } })'), {
        message: 'no',
      })
      await assert.rejects(host.call('s', 'make', 'new WeakMap()'), refused(/WeakMap/))
      await assert.rejects(host.call('s', 'make', 'Promise.resolve(Symbol())'), refused(/A symbol/))
      await assert.rejects(host.call('s', 'make', 'new Array(4e9)'), refused(/more than 10000000 values/))
      const deep = `Array(300).fill().reduce((inner) => [inner], 0)`
      await assert.rejects(host.call('s', 'make', deep), refused(/nested more than 200/))
      host.files.gift = () => {}
      await assert.rejects(host.call('s', 'make', `mortise.call('files', 'give')`), refused(/A function/))
      host.files.emit('changed', () => {})
      assert.equal(host.diagnostics.at(-1).code, 'NOT_CLONEABLE')
      assert.equal(await host.call('s', 'make', 'alive'), 2)
    })
  })
}

describe('values', () => {
  it('stop a script that has broken its own encoder, and nothing else', async (t) => {
    const host = await createHost(t)
    await host.run('s', ECHO, { thread: 'host' })
    for (const text of ['{', 'null', '["nonsense"]', ' ["result",{"$":"Uint8Array"}]', '["expose",7]']) {
      const broken = `JSON.stringify = () => ${JSON.stringify(text)}; Promise.resolve({})`
      await assert.rejects(host.call('s', 'make', broken), { code: 'BAD_MESSAGE' }, text)
      assert.equal(await host.call('s', 'echo', 1), 1)
    }
    await assert.rejects(host.call('s', 'make', `JSON.stringify = () => '{'; ({})`), {
      code: 'BAD_MESSAGE',
    })
  })

  it('are undefined where a remote caller left a hole in its arguments', async (t) => {
    const host = await createHost(t)
    const plugin = await host.run('s', ECHO, { thread: 'host' })
    assert.deepEqual(await plugin.callPluginMethod('list', Object.assign([], { 1: 'b' })), [undefined, 'b'])
  })
})
