import assert from 'node:assert/strict'
import { readFileSync } from 'node:fs'
import { after, before, describe, test } from 'node:test'
import { allBrowserNames, bundle, launch, serve } from '../support/index.js'

const fixture = (name) => new URL(`fixtures/app/${name}`, import.meta.url)
const server = await serve({
  '/host.js': bundle(fixture('host.js')),
  '/slim.js': bundle(fixture('slim.js')),
  '/plugin.js': bundle(fixture('plugin.js')),
  '/plugin.html': readFileSync(fixture('plugin.html')),
  '/mortise-engine/mortise.wasm': readFileSync(new URL(import.meta.resolve('mortise-engine/mortise.wasm'))),
  // Firefox's driver evaluates with eval, which these policies forbid, so it looks on from a parent page.
  '/': '<!doctype html><iframe src="/guarded.html"></iframe>',
})
after(() => server.close())

// The policies of docs/installing.md.
const inlined = `default-src 'none'; script-src 'self' 'wasm-unsafe-eval'; frame-src ${server.otherOrigin}`
const policies = { host: inlined, slim: `${inlined}; connect-src 'self'` }

for (const name of allBrowserNames) {
  describe(name, () => {
    let page
    before(async () => (page = await launch(name)))
    after(() => page.close())

    async function outcomeUnder(policy, host) {
      server.files['/guarded.html'] = (_, response) =>
        response.setHeader('content-security-policy', policy).end(readFileSync(fixture(`${host}.html`)))
      await page.goto(server.origin)
      return page.evaluate(() => frames[0].greeting.catch((error) => error.message))
    }

    for (const [host, policy] of Object.entries(policies)) {
      test(`${host}.html runs its plugin under the documented policy`, async () => {
        assert.equal(await outcomeUnder(policy, host), 'Hello, panel, from 127.0.0.1')
      })

      test(`${host}.html is told which directive to add when wasm is blocked`, async () => {
        const outcome = await outcomeUnder(policy.replace(" 'wasm-unsafe-eval'", ''), host)
        assert.match(outcome, /add 'wasm-unsafe-eval' to script-src/)
      })
    }
  })
}
