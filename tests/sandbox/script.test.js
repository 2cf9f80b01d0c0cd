import assert from 'node:assert/strict'
import { describe, it } from 'node:test'
import { errorCode } from 'mortise-engine'
import { ScriptPlugin } from 'mortise-engine/sandbox'
import { EventbusPlugin, StorePlugin } from 'mortise-engine/services'
import { until } from '../support/until.js'
import { createHost } from './support.js'

const RELAY = `mortise.expose({ relay: (...args) => mortise.call(...args) })`

for (const thread of ['worker', 'host']) {
  describe(`a script on the ${thread} thread`, () => {
    it('answers calls, and calls under its own name', async (t) => {
      const host = await createHost(t)
      const code = `${RELAY}; mortise.expose({ add: (a, b) => a + b, twice(a) { return this.add(a, a) } })`
      await host.run('s', code, { thread, permissions: ['files.*'] })
      assert.equal(await host.call('s', 'twice', 21), 42)
      assert.equal(await host.call('s', 'relay', 'files', 'whoCalls'), 's')
      await assert.rejects(host.call('s', 'toString'), { code: 'NOT_EXPOSED' })
    })

    it('reaches only what its permissions list, and nothing without them', async (t) => {
      const host = await createHost(t)
      await host.run('reader', RELAY, { thread, permissions: ['files.read'] })
      await host.run('bare', RELAY, { thread })
      assert.equal(await host.call('reader', 'relay', 'files', 'read', 'a'), 'text of a')
      await assert.rejects(host.call('reader', 'relay', 'files', 'erase'), { code: 'DENIED' })
      await assert.rejects(host.call('bare', 'relay', 'files', 'read', 'a'), { code: 'DENIED' })
      await assert.rejects(host.call('bare', 'relay', 'manager', 'deactivatePlugin', 'files'), {
        code: 'DENIED',
      })
      assert.equal(host.files.erased, undefined)
    })

    it('hears the events that it may, and emits its own', async (t) => {
      const host = await createHost(t)
      const code = `
        const heard = []
        mortise.on('files', 'secret', (n) => heard.push('secret' + n))
        mortise.once('files', 'saved', (n) => heard.push('once' + n))
        const stop = mortise.on('files', 'saved', (n) => { heard.push('on' + n); if (n === 2) stop() })
        mortise.expose({ report() { mortise.emit('heard', heard) } })`
      await host.run('s', code, { thread, permissions: ['on:files.saved'] })
      const heard = new Promise((resolve) => host.user.on('s', 'heard', resolve))
      host.files.emit('secret', 0)
      for (const n of [1, 2, 3]) host.files.emit('saved', n)
      await host.call('s', 'report')
      assert.deepEqual(await heard, ['once1', 'on1', 'on2'])
    })

    it('has no global of its host, and is given no host object or stack', async (t) => {
      const host = await createHost(t)
      host.files.gift = new (class Secret {
        open = 1
        method() {}
      })()
      const code = `mortise.expose({ async look() {
        const outer = mortise.call.constructor('return globalThis')()
        const gift = await mortise.call('files', 'give')
        const error = await mortise.call('files', 'fail').catch((e) => e)
        return {
          globals: ['process', 'require', 'fetch', 'location', 'navigator', 'postMessage', 'WebAssembly', 'std', 'os'].filter((name) => name in outer),
          self: outer.self === globalThis,
          imports: await import('node:fs').then(() => true, () => false),
          gift: [Object.getPrototypeOf(gift) === Object.prototype, gift.open, 'method' in gift],
          error: [error instanceof Error, error.message, error.code, error.stack.includes('support.js')],
        }
      } })`
      await host.run('s', code, { thread, permissions: ['files.*'] })
      assert.deepEqual(await host.call('s', 'look'), {
        globals: [],
        self: true,
        imports: false,
        gift: [true, 1, false],
        error: [true, 'disk full', 'ENOSPC', false],
      })
    })

    it('gives the file and line of an error', async (t) => {
      const host = await createHost(t)
      await assert.rejects(host.run('typo', 'let a\nlet 1', { thread }), /typo\.js:2.*SyntaxError/)
      const code = [
        ['lib.js', '\n\nfunction boom() { throw new RangeError("no") }'],
        ['main.js', 'mortise.expose({ boom, later() {\nsetTimeout(async () => null.x) } })'],
      ]
      await host.run('s', code, { thread })
      await assert.rejects(host.call('s', 'boom'), { name: 'RangeError', message: 'no', stack: /lib\.js:3/ })
      await host.call('s', 'later')
      await until(() =>
        host.diagnostics.some(({ message }) => /"s" threw at main\.js:2: TypeError/.test(message)),
      )
    })

    it('runs timers and logs', async (t) => {
      const host = await createHost(t)
      const code = `
        clearTimeout(setTimeout(() => console.log('cleared')))
        let ticks = 0
        const id = setInterval((word) => {
          if (++ticks < 3) return
          clearInterval(id)
          console.warn(word, { ticks }, new Set([1n]))
        }, 1, 'done')`
      await host.run('s', code, { thread })
      await until(() => host.logs.length > 0)
      assert.deepEqual(host.logs, [{ plugin: 's', level: 'warn', text: 'done {"ticks":3} ["1n"]' }])
    })

    it('rejects its pending calls when deactivated, and starts afresh', async (t) => {
      const host = await createHost(t)
      const code = `let n = 0; mortise.expose({ next: () => ++n, hang: () => new Promise(() => console.log('in')) })`
      await host.run('s', code, { thread })
      await host.call('s', 'next')
      const hanging = host.call('s', 'hang').catch(errorCode)
      await until(() => host.logs.length > 0)
      await host.manager.deactivatePlugin('s')
      assert.equal(await hanging, 'DEACTIVATED')
      assert.equal(await host.call('s', 'next'), 1)
    })
  })
}

for (const thread of ['worker', 'host']) {
  it(`a script on the ${thread} thread keeps all of the methods that it exposes one by one`, async (t) => {
    const host = await createHost(t)
    const code = `mortise.expose({ more(from) {
      for (let n = from; n < from + 150; n++) mortise.expose({ ['m' + n]: () => n })
    } })`
    await host.run('s', code, { thread })
    for (const from of [0, 150]) {
      await host.call('s', 'more', from)
      assert.equal(await host.call('s', `m${from + 149}`), from + 149)
    }
  })
}

describe('a script', () => {
  it('can add and replace methods after it has started', async (t) => {
    const host = await createHost(t)
    await host.run('s', `mortise.expose({ more() { mortise.expose({ late: () => 1, more: () => 2 }) } })`)
    await host.call('s', 'more')
    assert.deepEqual([await host.call('s', 'late'), await host.call('s', 'more')], [1, 2])
  })

  it('shares $eventbus and $store with other plugins', async (t) => {
    const host = await createHost(t)
    host.engine.register([new StorePlugin(), new EventbusPlugin()])
    await host.manager.activatePlugin(['store', 'eventbus'])
    const permissions = ['store.*', 'on:store.*', 'eventbus.*', 'on:eventbus.*']
    const code = `
      mortise.$eventbus.global.on('hello', (event) => mortise.$store.setWidgetState(event))
      mortise.$store.getWidgetState().subscribe((state) => state && console.log(state))`
    await host.run('hearer', code, { permissions })
    await host.run('speaker', `mortise.$eventbus.global.emit('hello', 1)`, { permissions })
    await until(() => host.logs.some(({ text }) => text === '{"sender":"speaker","data":1}'))
  })

  it('is not stopped for a fault in the host’s onLog', async (t) => {
    const host = await createHost(t)
    const onLog = () => assert.fail('no terminal')
    await host.run('s', `console.log(1); mortise.expose({ ok: () => 'ok' })`, { thread: 'host', onLog })
    assert.equal(await host.call('s', 'ok'), 'ok')
    assert.deepEqual(
      host.diagnostics.map(({ code }) => code),
      ['HOOK_FAILED'],
    )
  })

  it('is told that there are no views in Node', async (t) => {
    const host = await createHost(t)
    await assert.rejects(host.run('s', `mortise.ui.show('hi')`), /s\.js:1.*The ui cannot be shown/)
  })

  it('is refused when its options make no sense', () => {
    const make = (options, network) => () =>
      new ScriptPlugin({ name: 's', network }, { code: '', ...options })
    assert.throws(make({ code: undefined }), /needs "code"/)
    assert.throws(make({ thread: 'main' }), /"worker" or "host"/)
    assert.throws(make({ namespaces: {} }), /thread: 'host'/)
    assert.throws(make({ limits: { memory: 1 } }), /limits\.memory must be/)
    assert.throws(make({ limits: { cpu: 1 } }), /no limit "cpu"/)
    assert.throws(make({}, ['a.com; script-src *']), /not a domain/)
  })
})

describe('a host’s namespace', () => {
  it('gives synchronous functions, live getters and callbacks, by copy', async (t) => {
    const host = await createHost(t)
    const camera = { height: 1 }
    const listeners = new Set()
    const map = {
      get camera() {
        return camera
      },
      layers: { find: (id) => ({ id, data: Uint8Array.of(7) }) },
      on: (listener) => void listeners.add(listener),
      off: (listener) => listeners.delete(listener),
      broken: () => () => {},
    }
    const code = `
      const moved = (to) => console.log('moved', to)
      map.on(moved)
      mortise.expose({
        look() { map.camera.height = 99; return [map.camera.height, map.layers.find('a')] },
        stop: () => map.off(moved),
        broken: () => map.broken(),
      })`
    await host.run('s', code, { thread: 'host', namespaces: { map } })
    camera.height = 2
    assert.deepEqual(await host.call('s', 'look'), [2, { id: 'a', data: Uint8Array.of(7) }])
    for (const listener of listeners) listener(5)
    assert.equal(await host.call('s', 'stop'), true)
    assert.equal(host.logs[0].text, 'moved 5')
    await assert.rejects(host.call('s', 'broken'), { code: 'NOT_CLONEABLE', stack: /s\.js:7/ })
  })
})

describe('storage', () => {
  const STORE = `mortise.expose({ use: (action, ...args) => mortise.storage[action](...args) })`

  it('is a plugin’s own, and outlasts a restart', async (t) => {
    const host = await createHost(t)
    await Promise.all([host.run('mine', STORE), host.run('other', STORE)])
    await host.call('mine', 'use', 'set', '__proto__', new Date(5))
    await host.call('other', 'use', 'clear')
    await host.manager.deactivatePlugin('mine')
    assert.deepEqual(await host.call('mine', 'use', 'get', '__proto__'), new Date(5))
    assert.deepEqual(await host.call('other', 'use', 'keys'), [])
  })

  it('refuses a value over the quota and loses nothing', async (t) => {
    const host = await createHost(t)
    await host.run('full', STORE, { limits: { storage: 1000 } })
    await host.call('full', 'use', 'set', 'a', 'x'.repeat(600))
    const full = { code: 'LIMIT_EXCEEDED', message: /storage of "full" is full/ }
    await assert.rejects(host.call('full', 'use', 'set', 'a', new Uint8Array(1000)), full)
    await assert.rejects(host.call('full', 'use', 'set', 'b', 'é'.repeat(300)), full)
    assert.equal(await host.call('full', 'use', 'get', 'a'), 'x'.repeat(600))
    await host.call('full', 'use', 'delete', 'a')
    await host.call('full', 'use', 'set', 'b', 'é'.repeat(300))
    assert.deepEqual(await host.call('full', 'use', 'keys'), ['b'])
  })
})
