// What only a page of its own can show: a policy on the host, and the browser's own dialogs.
import assert from 'node:assert/strict'
import { after, before, describe, test } from 'node:test'
import { browserNames, bundleSource, html, launch, serve } from '../support/index.js'

const guest = `
  import { createClient, PluginClient } from 'mortise-engine/client'
  createClient(Object.assign(new PluginClient(), { methods: ['echo', 'ask'], echo: (x) => x, ask: () => confirm('Sure?') }))`
const hostPage = html('<script type="module" src="/host.js"></script>')

const server = await serve({
  '/': hostPage,
  '/trusted': (_, response) =>
    response
      .writeHead(200, { 'content-security-policy': "require-trusted-types-for 'script'" })
      .end(`${hostPage}<script type="module" src="/run.js"></script>`),
  '/host.js': bundleSource(`
    import * as mortise from 'mortise-engine'
    window.start = async (className, url, options) => {
      const manager = new mortise.PluginManager()
      const engine = new mortise.Engine()
      engine.onDiagnostic(() => {})
      engine.register([manager, new mortise[className]({ name: 'guest', url }, options)])
      await manager.activatePlugin('guest')
      return (...call) => manager.call('guest', ...call)
    }`),
  '/guest': html('<script type="module" src="/guest.js"></script>'),
  '/guest.js': bundleSource(guest),
  '/classic.js': bundleSource(guest, { format: 'iife' }),
})
server.http.unref()

const kinds = [
  ['IframePlugin', `${server.otherOrigin}/guest`, {}],
  ['IframePlugin', `${server.otherOrigin}/guest`, { isolate: true }],
  ['WebWorkerPlugin', '/guest.js', {}],
  ['WebWorkerPlugin', '/guest.js', { isolate: true }],
  ['WebWorkerPlugin', '/classic.js', { isolate: true, type: 'classic' }],
]

for (const browser of browserNames) {
  describe(browser, () => {
    let page
    before(async () => (page = await launch(browser)))
    after(() => page.close())

    test('every frame and worker runs under Trusted Types', async () => {
      // Firefox's driver cannot evaluate under that policy, so that page is a frame, and reports by itself.
      const report = new Promise((resolve) => {
        server.files['/report'] = (request, response) => resolve(request.url, response.end())
      })
      server.files['/run.js'] = `
        const echo = (kind) => start(...kind).then((call) => call('echo', 1)).catch(String)
        fetch('/report?' + (await Promise.all(${JSON.stringify(kinds)}.map(echo))))`
      await page.goto(server.origin)
      await page.evaluate(() =>
        document.body.append(Object.assign(document.createElement('iframe'), { src: '/trusted' })),
      )
      assert.equal(await report, '/report?1,1,1,1,1')
    })

    // Only Chromium's driver can leave a dialog open while a script waits.
    if (browser !== 'chromium') return
    test('a frame’s own dialog may stay open for longer than its call may take', async () => {
      await page.goto(server.origin)
      page.raw.once('dialog', (dialog) => setTimeout(() => dialog.accept(), 2500))
      const options = { allow: ['dialogs'], queueTimeout: 1500, unresponsiveTimeout: 200 }
      const ask = async (...kind) => (await window.start(...kind))('ask')
      assert.equal(await page.evaluate(ask, 'IframePlugin', `${server.otherOrigin}/guest`, options), true)
    })
  })
}
