import assert from 'node:assert/strict'
import { after, before, describe, test } from 'node:test'
import { browserNames, bundle, html, launch, serve } from '../support/index.js'

const fixture = (name) => bundle(new URL(`fixtures/${name}.js`, import.meta.url))
const engines = ['mortise', 'remix']
const server = await serve({
  '/guest': html('<script type="module" src="/guest.js"></script>'),
  '/guest.js': fixture('guest'),
  '/dark.css': '',
})
for (const engine of engines) {
  server.files[`/${engine}`] = html(`<script type="module" src="/${engine}.js"></script>`)
  server.files[`/${engine}.js`] = await fixture(`${engine}-host`)
}
server.http.unref()

for (const browser of browserNames) {
  describe(browser, () => {
    let page
    before(async () => (page = await launch(browser)))
    after(() => page.close())

    const call = (...args) => page.evaluate((rest) => app.call('guest', ...rest), args)
    const lines = (count) => page.until((n) => window.lines.length >= n && window.lines, count)

    async function start(engine, kind) {
      await page.goto(`${server.origin}/${engine}`)
      const url = kind === 'frame' ? `${server.otherOrigin}/guest` : '/guest.js'
      await page.evaluate((...args) => window.start(...args), kind, url)
      assert.deepEqual(await lines(1), ['early'])
    }

    for (const engine of engines) {
      for (const kind of ['frame', 'worker']) {
        test(`one plugin calls, serves, emits and listens in a ${kind} of ${engine}`, async () => {
          await start(engine, kind)
          assert.equal(await call('who'), 'app')
          assert.deepEqual(await call('relay', 'app', 'echo', { n: 1 }), { n: 1 })
          assert.match(await call('relay', 'app', 'fail'), /^caught .*refused$/)
          await assert.rejects(call('fail'), /broken/)
          await page.evaluate(() => {
            app.on('guest', 'announced', (value) => window.lines.push(value))
            app.emit('saved', 'a.txt')
          })
          await lines(2)
          await call('announce', 'news')
          assert.deepEqual(await lines(3), ['early', 'saved a.txt', 'news'])
          assert.deepEqual(await page.errors(), [])
        })
      }

      test(`followTheme applies each theme of ${engine} and clears the one before`, async () => {
        await start(engine, 'frame')
        await page.evaluate(() => {
          const colors = { primaryContrast: 'white' }
          window.currentTheme = {
            quality: 'dark',
            url: '/dark.css',
            colors,
            breakpoints: { xs: 0 },
            space: 4,
          }
        })
        assert.equal(await call('followTheme'), true)
        assert.deepEqual(await call('look'), {
          sheets: ['/dark.css'],
          '--brightness': 'dark',
          '--theme': 'dark',
          '--primary-contrast': 'white',
          '--breakpoint-xs': '0px',
          '--space': '4px',
        })
        await page.evaluate(() => theme.emit('themeChanged', { fontFamily: 'serif' }))
        assert.deepEqual(await call('look'), { sheets: [], '--font-family': 'serif' })
      })

      test(`the 2018 callbacks work on ${engine}`, async () => {
        await start(engine, 'frame')
        await call('use2018')
        await lines(4)
        await page.evaluate(() => {
          app.emit('built', true, 2)
          for (const name of ['other', 'guest', 'guest', undefined]) app.emit('focusChanged', name)
        })
        assert.deepEqual((await lines(7)).toSorted(), [
          'built [[true,2]]',
          'early',
          'echo [null,["hi"]]',
          'fail ["refused"]',
          'focus [[]]',
          'nothing [null,[null]]',
          'unfocus [[]]',
        ])
      })
    }
  })
}
