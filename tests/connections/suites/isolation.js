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
      /denied|insecure/,
    )
    assert.deepEqual(await rig.host.call('guest', 'echo', 1), [1])
    assert.deepEqual(await guest.call('files', 'echo', 2), [2])
  })
}
