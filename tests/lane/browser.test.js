import assert from 'node:assert/strict'
import { after, before, describe, test } from 'node:test'
import { allBrowserNames, bundleSource, html, launch, serve } from '../support/index.js'
import { bursts } from './fixtures/bursts.js'
import { crossSite, features, recovery, transfers } from './fixtures/features.js'
import { guarantees } from './fixtures/guarantees.js'

const server = await serve({
  '/': html('<script type="module" src="/host.js"></script>'),
  '/host.js': bundleSource(`
    import { IframePlugin, WebWorkerPlugin } from 'mortise-engine'
    import { bursts } from './lane/fixtures/bursts.js'
    import { crossSite, features, recovery, transfers } from './lane/fixtures/features.js'
    import { guarantees } from './lane/fixtures/guarantees.js'
    import { runScenario } from './lane/fixtures/ide.js'

    window.run = (name, kind, url) => {
      const Connector = kind === 'frame' ? IframePlugin : WebWorkerPlugin
      const { run } = { ...guarantees, ...bursts, ...features, ...transfers, ...recovery, ...crossSite }[name]
      return runScenario(run, (profile, options) => new Connector({ ...profile, url }, options))
    }`),
  '/guest': html('<script type="module" src="/guest.js"></script>'),
  '/guest.js': bundleSource(`
    import { createClient } from 'mortise-engine/client'
    import { Guest } from './lane/fixtures/guest.js'
    createClient(new Guest())`),
})
server.http.unref()

const kinds = [
  [
    'frame',
    `${server.otherOrigin}/guest`,
    { ...guarantees, ...bursts, ...features, ...transfers, ...crossSite },
  ],
  ['worker', '/guest.js', { ...guarantees, ...bursts, ...features, ...transfers, ...recovery }],
]

for (const browser of allBrowserNames) {
  describe(browser, () => {
    let page
    before(async () => {
      page = await launch(browser)
      await page.goto(server.origin)
    })
    after(() => page.close())

    for (const [kind, url, scenarios] of kinds) {
      for (const [name, { expected, skipIn }] of Object.entries(scenarios)) {
        test(`${kind}: ${name}`, { timeout: 60_000, skip: skipIn?.[browser] }, async () => {
          assert.deepEqual(await page.evaluate((...args) => window.run(...args), name, kind, url), expected)
          assert.deepEqual(await page.errors(), [])
        })
      }
    }
  })
}
