import assert from 'node:assert/strict'
import { after, before, describe, test } from 'node:test'
import { browserNames, bundleSource, html, launch, serve } from '../support/index.js'

// The frame reports every refusal, and echoes a marker once the client has seen all that came before it.
const frame = `
  import { createClient, PluginClient } from 'mortise-engine/client'
  const report = (outcome) => parent.postMessage({ outcome }, '*')
  console.error = (what) => /not in allowOrigins/.test(what) && report('refused')
  createClient(new PluginClient(JSON.parse(decodeURIComponent(location.hash.slice(1))))).emit('secret')
  addEventListener('message', ({ data }) => data === 'marker' && setTimeout(report, 0, 'ignored'))`
const server = await serve({
  '/': html(),
  '/frame': html('<script type="module" src="/frame.js"></script>'),
  '/frame.js': bundleSource(frame),
})
server.files['/origins.json'] = JSON.stringify([server.origin])
server.files['/others.json'] = JSON.stringify([`${server.origin}0`])
server.http.unref()

/** Runs in the page: offers a handshake, from the parent or from a sibling frame, and tells what came of it. */
async function offerHandshake(url, sender) {
  const frame = Object.assign(document.createElement('iframe'), { src: url })
  await new Promise((resolve) => (document.body.appendChild(frame).onload = resolve))
  const outcome = new Promise((resolve) => {
    addEventListener('message', ({ data }) => {
      if (data.outcome || data.key === 'secret') resolve(data.outcome ?? 'connected')
    })
  })
  const handshake = { action: 'request', key: 'handshake', id: 0, payload: ['me'] }
  if (sender === 'parent') frame.contentWindow.postMessage(handshake, '*')
  else {
    const post = (message) => `parent[0].postMessage(${JSON.stringify(message)}, '*');`
    const srcdoc = `<script>${post(handshake)}${post('marker')}</script>`
    document.body.append(Object.assign(document.createElement('iframe'), { srcdoc }))
  }
  return outcome
}

const cases = [
  ['any parent is a host by default', {}, 'connected'],
  ['a listed origin connects', { allowOrigins: [server.origin] }, 'connected'],
  ['an origin that is not listed gets nothing', { allowOrigins: [server.otherOrigin] }, 'refused'],
  ['a list can be fetched', { allowOrigins: '/origins.json' }, 'connected'],
  ['a fetched list is matched whole, not by prefix', { allowOrigins: '/others.json' }, 'refused'],
  ['a list that cannot be fetched allows nobody', { allowOrigins: '/missing.json' }, 'refused'],
  ['devMode alone allows nobody', { devMode: { port: 8080 } }, 'refused'],
  [
    'a sibling frame is no host, even from a listed origin',
    { allowOrigins: [server.origin] },
    'ignored',
    'sibling',
  ],
]

for (const browser of browserNames) {
  describe(browser, () => {
    let page
    before(async () => (page = await launch(browser)))
    after(() => page.close())

    for (const [name, options, expected, sender = 'parent'] of cases) {
      test(name, async () => {
        await page.goto(server.origin)
        const url = `${server.otherOrigin}/frame#${encodeURIComponent(JSON.stringify(options))}`
        assert.equal(await page.evaluate(offerHandshake, url, sender), expected)
      })
    }
  })
}
