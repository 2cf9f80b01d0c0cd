import assert from 'node:assert/strict'
import { it } from './it.js'

const script = 'top.ran=true'
const unsafeUrls = [
  `javascript:${script}`,
  `JaVaScRiPt:${script}`,
  ` \u0001javascript:${script}`,
  `java\nscr\tipt:${script}`,
  `data:text/html,<script>${script}</script>`,
  `vbscript:${script}`,
  'file:///missing/plugin.html',
  'about:blank',
  '',
]

export function isolation(rig) {
  for (const className of ['IframePlugin', 'WebWorkerPlugin', 'WebsocketPlugin']) {
    it(`${className}: unsafe URLs are refused at activation`, async () => {
      for (const [index, url] of unsafeUrls.entries()) {
        // A worker from a data: URL has an opaque origin.
        if (className === 'WebWorkerPlugin' && url.startsWith('data:')) continue
        const name = `unsafe${index}`
        await rig.host.register(className, { name, url, location: 'sidePanel' }, { connectTimeout: 1000 })
        await assert.rejects(rig.host.activate(name), { code: 'UNSAFE_URL' }, JSON.stringify(url))
      }
      assert.deepEqual(await rig.host.frames(), [])
      assert.equal(await rig.host.run(() => window.ran), undefined)
    })
  }

  it('the URL that is checked is the one that transformUrl gives', async () => {
    await rig.register('plugin-webview')
    await rig.host.run(
      ({ guests }, url) => guests.guest.setOptions({ transformUrl: () => url }),
      unsafeUrls[0],
    )
    await assert.rejects(rig.host.activate(), { code: 'UNSAFE_URL' })
    await rig.host.register('IframePlugin', { name: 'mapped', url: 'store:preview', location: 'sidePanel' })
    await rig.host.run(
      ({ guests }, url) => guests.mapped.setOptions({ transformUrl: () => url }),
      rig.url('/webview'),
    )
    await rig.host.activate('mapped')
    assert.deepEqual(await rig.host.call('mapped', 'echo', 1), [1])
  })

  it("a frame cannot navigate the top page without a user's gesture", async () => {
    const guest = await rig.start('plugin-webview')
    const outcome = await guest.run(() => {
      try {
        top.location.href = `${location.origin}/blank`
        return 'navigated'
      } catch (error) {
        return error.name
      }
    })
    assert.equal(outcome, 'SecurityError')
    const sandbox = await rig.host.run(({ panel }) => [...panel.views.get('guest').sandbox])
    assert.ok(sandbox.includes('allow-top-navigation-by-user-activation'))
    assert.ok(!sandbox.includes('allow-top-navigation'))
  })

  for (const kind of ['plugin-webview', 'plugin-iframe']) {
    it(`${kind}: with \`isolate\`, a page of the host's origin connects but cannot reach the host`, async () => {
      const guest = await rig.start(kind, { origin: rig.site.origin }, { isolate: true })
      assert.equal(await guest.run(() => origin), 'null')
      await assert.rejects(
        guest.run(() => parent.document.title),
        /cross-origin/,
      )
      assert.deepEqual(await rig.host.call('guest', 'echo', 1), [1])
      await guest.hear('files', 'changed')
      await rig.host.emit('files', 'changed', 2)
      assert.deepEqual(await guest.heard(), [[2]])
      assert.deepEqual(await rig.host.run(({ diagnostics }) => diagnostics), [])
    })
  }

  it("with `isolate`, the real 2018 client and Mortise's own client connect", async () => {
    const old = await rig.start('2018 client', { name: 'old', protocol: '2018' }, { isolate: true })
    const answer = old.run(
      ({ extension }) =>
        new Promise((resolve) => extension.call('files', 'echo', [1], (_, value) => resolve(value))),
    )
    assert.deepEqual(await answer, [[1]])
    const guest = await rig.start('mortise client', {}, { isolate: true })
    assert.deepEqual(await rig.host.call('guest', 'echo', 2), [2])
    assert.deepEqual(await guest.call('files', 'echo', 3), [3])
    assert.deepEqual(
      (await guest.received('request')).filter(({ key }) => key !== 'handshake'),
      [],
      'The lane was not taken.',
    )
  })

  it('an isolated page fills its view, and the plugin can start again with or without `isolate`', async () => {
    const guest = await rig.start('plugin-webview', {}, { isolate: true })
    await rig.host.run(
      ({ panel }) => (panel.views.get('guest').style.cssText = 'width: 210px; height: 120px'),
    )
    assert.ok(await guest.until(() => innerWidth === 210 && innerHeight === 120))
    for (const isolate of [true, false]) {
      await rig.host.deactivate()
      await rig.host.run(({ guests }, isolate) => guests.guest.setOptions({ isolate }), isolate)
      await rig.host.activate()
      const again = await rig.arrival()
      assert.deepEqual(await again.run(() => [origin === 'null', parent !== top, window.name === 'fenced']), [
        isolate,
        isolate,
        isolate,
      ])
      assert.deepEqual(await rig.host.frames(), ['plugin-guest'])
    }
  })

  it('`isolate` works in a subclass that puts the frame in a view of its own', async () => {
    await rig.register('plugin-webview', {}, { isolate: true })
    await rig.host.run(({ guests: { guest }, mortise }) => {
      guest.render = () => {
        const card = document.createElement('div')
        card.append(mortise.IframePlugin.prototype.render.call(guest))
        return card
      }
    })
    await rig.host.activate()
    assert.deepEqual(await rig.host.call('guest', 'echo', 1), [1])
    assert.ok(await (await rig.arrival()).run(() => parent !== top))
  })

  it('`isolate` works under a host policy with no inline script or style', async () => {
    rig.site.files['/strict-host'] = (_, response) => {
      const policy = `script-src 'self' 'unsafe-eval'; style-src 'none'; frame-src ${rig.site.otherOrigin}`
      response.setHeader('content-security-policy', policy)
      response.end('<!doctype html><script type="module" src="/host.js"></script>')
    }
    await rig.openHost('/strict-host')
    await rig.start('plugin-webview', {}, { isolate: true })
    assert.deepEqual(await rig.host.call('guest', 'echo', 1), [1])
  })

  it('a page that its server makes opaque connects with `isolate`', async () => {
    rig.site.files['/sandboxed'] = (_, response) => {
      response.setHeader('content-security-policy', 'sandbox allow-scripts')
      response.end(rig.site.files['/webview'])
    }
    const profile = { name: 'guest', url: rig.url('/sandboxed'), location: 'sidePanel' }
    await rig.host.register('IframePlugin', profile, { isolate: true })
    await rig.host.activate()
    assert.deepEqual(await rig.host.call('guest', 'echo', 1), [1])
  })

  it('the host is warned of a frame of its own origin that is not isolated, and of no other', async () => {
    await rig.start('plugin-webview', { name: 'foreign' })
    await rig.host.register('IframePlugin', { name: 'guest', url: '/webview', location: 'sidePanel' })
    await rig.host.activate()
    assert.deepEqual(await rig.host.call('guest', 'echo', 1), [1])
    const [warning, ...others] = await rig.host.run(({ diagnostics }) => diagnostics)
    assert.deepEqual([warning.code, warning.plugin, others], ['NOT_ISOLATED', 'guest', []])
    assert.match(warning.message, /isolate/)
  })

  it("with `isolate`, a worker may be on another origin, and cannot open the host's storage", async () => {
    const guest = await rig.start('worker', { origin: rig.site.otherOrigin }, { isolate: true })
    assert.equal(await guest.run(() => origin), 'null')
    await assert.rejects(
      guest.run(() => indexedDB.open('mortise')),
      /denied|insecure|invalid security context/,
    )
    assert.deepEqual(await rig.host.call('guest', 'echo', 1), [1])
    assert.deepEqual(await guest.call('files', 'echo', 2), [2])
  })
}
