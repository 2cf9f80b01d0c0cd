// The whole of `$store`, through Vue refs and with no argument to `usePluginApi`, from outside the page.
import assert from 'node:assert/strict'
import { after, before, describe, test } from 'node:test'
import { browserNames, bundle, html, launch, serve, until } from '../support/index.js'

const fixture = (name) => bundle(new URL(`fixtures/${name}.js`, import.meta.url), { format: 'iife' })
let server

before(async () => {
  server = await serve({
    '/host.html': html('<script src="/host.js"></script>'),
    '/host.js': fixture('widget-host'),
    '/widget.html': html('<p></p><script src="/widget.js"></script>'),
    '/widget.js': fixture('widget'),
  })
})
after(() => server?.close())

/** What the plugin's refs hold once its writes have landed. */
function expected(kind, navigationOpen) {
  const [ui, other, query] = [{ navigationOpen }, { count: 9 }, { status: 'loading' }]
  const widgetState = {
    title: 'Tasks',
    count: 1,
    config: { theme: 'dark' },
    public: { done: 2 },
    workingState: { draft: 'milk' },
  }
  return {
    ui,
    widgets: { 'acme__to-do-7': widgetState, other },
    other,
    query,
    uiState: ui,
    widgetState,
    queryState: query,
    siblings: { other },
    isChanged: navigationOpen,
    ...(kind === 'frame' && { rendered: `open: ${navigationOpen}` }),
  }
}

for (const browser of browserNames) {
  describe(browser, () => {
    let page
    before(async () => (page = await launch(browser)))
    after(() => page?.close())

    const sees = (values) =>
      until(async () => {
        assert.deepEqual(await page.evaluate(() => window.seen), values)
        return true
      })

    for (const kind of ['frame', 'worker']) {
      test(`a ${kind}'s refs follow its own writes and the host's`, async () => {
        const url = kind === 'frame' ? `${server.otherOrigin}/widget.html` : '/widget.js'
        await page.goto(`${server.origin}/host.html`)
        await page.evaluate((...args) => window.start(...args), kind, url)
        await sees(expected(kind, true))
        assert.deepEqual(await page.evaluate(() => store.getState().data), {
          item: { name: 'Renamed', size: 1 },
        })

        await page.evaluate(() => store.setState(['ui', 'navigationOpen'], false))
        await sees(expected(kind, false))
        assert.deepEqual([await page.evaluate(() => diagnostics), await page.errors()], [[], []])
      })
    }
  })
}
