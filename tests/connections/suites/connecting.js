import assert from 'node:assert/strict'
import { once } from 'node:events'
import { connect } from 'node:net'
import { until } from '../../support/index.js'
import { it } from './it.js'

/** Longer than a test may take: a failure that the browser reports must not wait for the deadline. */
const patient = { connectTimeout: 600_000 }
const hasty = { connectTimeout: 200 }

export function connecting(rig) {
  async function assertFails(cause) {
    await assert.rejects(rig.host.activate(), (error) => {
      assert.equal(error.code, 'CONNECT_FAILED')
      assert.match(error.message, /guest/)
      assert.match(error.message, cause)
      return true
    })
    assert.equal((await rig.host.row()).state, 'inactive')
    assert.deepEqual(await rig.host.frames(), [])
    assert.deepEqual(await rig.host.run(({ engine }) => engine.snapshot().pending), [])
    await rig.host.until(({ panel }) => panel.views.size === 0)
  }

  const frame = (path, options, location = 'sidePanel') =>
    rig.host.register('IframePlugin', { name: 'guest', url: rig.url(path), location }, options)
  const worker = (path, options) =>
    rig.host.register('WebWorkerPlugin', { name: 'guest', url: rig.site.origin + path }, options)

  const pages = { 'never answers': '/blank', 'never loads': '/never', 'is missing': '/missing' }
  for (const [fault, path] of Object.entries(pages)) {
    it(`a page that ${fault} fails at the deadline and leaves no frame`, async () => {
      await frame(path, hasty)
      await assertFails(new RegExp(`200 ms.*Check that http.*${path}.* is a page that starts a client`))
    })
  }

  it('a frame whose panel does not exist fails at once, and names the panel', async () => {
    await frame('/webview', patient, 'attic')
    await assert.rejects(rig.host.activate(), /attic/)
    assert.equal((await rig.host.row()).state, 'inactive')
  })

  const scripts = {
    'is missing': ['/missing.js', patient, /missing\.js/],
    'throws as it starts': ['/crash.js', patient, /Out of coffee/],
    'does not parse': ['/broken.js', patient, /broken\.js|SyntaxError/],
    'never listens': ['/silent.js', hasty, /200 ms/],
    'never loads': ['/never.js', hasty, /200 ms/],
  }
  for (const [fault, [path, options, cause]] of Object.entries(scripts)) {
    it(`a worker whose script ${fault} fails, and says why`, async () => {
      await worker(path, options)
      await assertFails(cause)
    })
  }

  for (const [path, cause] of [
    ['/missing.js', /missing\.js/],
    ['/crash.js', /Out of coffee|crash\.js/],
  ]) {
    it(`an isolated worker from ${path} fails at once`, async () => {
      await worker(path, { ...patient, isolate: true })
      await assertFails(cause)
    })
  }

  it('a 2018 worker, which has no handshake, ends inactive however late its script proves missing', async () => {
    let script
    rig.site.files['/overdue.js'] = (_, response) =>
      script ? response.writeHead(404).end() : (script = response)
    const url = `${rig.site.origin}/overdue.js`
    await rig.host.register(
      'WebWorkerPlugin',
      { name: 'guest', url, protocol: '2018' },
      { connectTimeout: 1000 },
    )
    await Promise.allSettled([rig.host.activate()])
    ;(await until(() => script)).writeHead(404).end()
    assert.ok(await until(async () => (await rig.host.row()).state === 'inactive', { timeout: 10_000 }))
  })

  it('a worker on another origin, without `isolate`, fails at once', async () => {
    await rig.host.register('WebWorkerPlugin', { name: 'guest', url: rig.url('/worker.js') }, patient)
    await assertFails(/worker\.js/)
  })

  it('a socket that nothing listens on fails at once', async (t) => {
    // The near end of a connection is a port that is ours, and that has no listener.
    const holder = connect(rig.site.port, '127.0.0.1')
    t.after(() => holder.destroy())
    await once(holder, 'connect')
    await rig.host.register(
      'WebsocketPlugin',
      { name: 'guest', url: `ws://127.0.0.1:${holder.localPort}` },
      patient,
    )
    await assertFails(/socket/i)
  })

  it('a socket that is turned away fails at once, and can be tried again', async () => {
    await rig.register('plugin-ws', {}, patient)
    rig.peer.refusing = true
    await assertFails(/socket/i)
    rig.peer.refusing = false
    await rig.host.activate()
    assert.deepEqual(await rig.host.call('guest', 'echo', 1), [1])
  })

  it('a socket that opens and never answers fails at the deadline', async () => {
    await rig.register('plugin-ws', {}, hasty)
    rig.peer.silent = true
    await assertFails(/200 ms/)
  })

  for (const kind of ['late worker', 'late frame']) {
    it(`a ${kind}, which starts to listen after 400 ms, connects`, async () => {
      await rig.start(kind)
      assert.deepEqual(await rig.host.call('guest', 'echo', 1), [1])
    })
  }

  for (const kind of ['bare frame', 'bare worker']) {
    it(`${kind}: deactivation while it connects ends it at once`, async () => {
      await rig.register(kind, {}, patient)
      const rejected = assert.rejects(rig.host.activate(), { code: 'DEACTIVATED' })
      const guest = await rig.arrival()
      await rig.host.deactivate()
      await rejected
      await until(() => guest.closed)
      assert.equal((await rig.host.row()).state, 'inactive')
    })
  }

  it('a handshake that is answered with an error fails with it, and the worker is ended', async () => {
    await rig.register('bare worker', {}, patient)
    const failed = assertFails(/Wrong licence/)
    const guest = await rig.arrival()
    await guest.post({ action: 'request', key: 'handshake', id: -1 })
    const handshake = await guest.until(({ inbox }) => inbox.at(-1))
    const refusal = { action: 'response', key: 'handshake', id: handshake.id, error: 'Wrong licence' }
    // The worker may be ended before it can say that it has posted.
    await Promise.allSettled([guest.post(refusal)])
    await failed
    await until(() => guest.closed)
  })

  it('disposing of the engine ends an attempt to connect', async () => {
    await rig.register('bare frame', {}, patient)
    const rejected = assert.rejects(rig.host.activate(), { code: /DEACTIVATED|DISPOSED/ })
    const guest = await rig.arrival()
    await rig.host.run(({ engine }) => engine.dispose())
    await rejected
    await until(() => guest.closed)
  })

  it('a call that starts a plugin which cannot connect rejects with the cause', async () => {
    await rig.host.register(
      'WebWorkerPlugin',
      { name: 'guest', url: '/crash.js', methods: ['echo'] },
      patient,
    )
    await assert.rejects(rig.host.call('guest', 'echo'), /Out of coffee/)
  })

  it('two first calls share one frame', async () => {
    await rig.register('plugin-webview', { methods: ['echo'] })
    const answers = await Promise.all([1, 2].map((value) => rig.host.call('guest', 'echo', value)))
    assert.deepEqual(answers, [[1], [2]])
    assert.deepEqual(await rig.host.frames(), ['plugin-guest'])
  })

  it('a frame that its panel attaches late connects', async () => {
    await rig.host.run(({ panel }) => (panel.delay = 200))
    await rig.start('plugin-webview')
    assert.deepEqual(await rig.host.call('guest', 'echo', 1), [1])
  })

  it('an uncaught error in a connected worker stays out of the host, and the worker goes on', async () => {
    const guest = await rig.start('worker')
    await guest.run(() => {
      setTimeout(() => {
        throw new Error('Stray')
      })
    })
    const { plugin } = await rig.host.until(({ diagnostics }) =>
      diagnostics.find((each) => /Stray/.test(each.message)),
    )
    assert.equal(plugin, 'guest')
    assert.deepEqual(await rig.host.call('guest', 'echo', 1), [1])
  })

  it('restart replaces a worker that is stuck in a loop', async () => {
    const guest = await rig.start('worker', {}, { queueTimeout: 120_000 })
    await guest.run(({ client }) => {
      client.hang = () => {
        client.emit('spinning')
        for (;;);
      }
    })
    await rig.host.hear('guest', 'spinning')
    const rejected = assert.rejects(rig.host.call('guest', 'hang'), { code: /DEACTIVATED|DISCONNECTED/ })
    await rig.host.until(({ heard }) => heard.length)
    await rig.host.run(({ guests }) => guests.guest.restart())
    await rejected
    assert.deepEqual(await rig.host.call('guest', 'echo', 1), [1])
  })
}
