import assert from 'node:assert/strict'
import { after, before, test } from 'node:test'
import { bundle, html, launch, serve, until } from '../support/index.js'

const fixture = (name, options) => bundle(new URL(`fixtures/${name}.js`, import.meta.url), options)
let server, page

before(async () => {
  server = await serve({
    '/views.html': html('<p id="react"></p><p id="vue"></p><script type="module" src="/views.js"></script>'),
    '/views.js': fixture('views', {
      define: {
        __VUE_OPTIONS_API__: 'false',
        __VUE_PROD_DEVTOOLS__: 'false',
        __VUE_PROD_HYDRATION_MISMATCH_DETAILS__: 'false',
      },
    }),
    '/together.html': html('<script type="module" src="/together.js"></script>'),
    '/together.js': fixture('together'),
    '/frame.html': html('<script src="/remote.js"></script>'),
    '/remote.js': fixture('remote', { format: 'iife' }),
  })
  page = await launch()
})

after(async () => {
  await page?.close()
  server?.close()
})

/** Waits until `task` gives `expected` in the page. */
const becomes = (task, expected) =>
  until(async () => {
    assert.deepEqual(await page.evaluate(task), expected)
    return true
  })

test('React and Vue show a live value, and render again only when it changes', async () => {
  const shown = (text) =>
    becomes(() => ['react', 'vue'].map((id) => document.getElementById(id).textContent), [text, text])
  await page.goto(`${server.origin}/views.html`)
  await shown('empty')
  await page.evaluate(() => $store.setWidgetState(reactive({ tags: ['a', 'b'] })))
  await shown('a,b')

  const before = await page.evaluate(() => renders)
  await page.evaluate(async () => {
    for (const change of [{ other: 1 }, { tags: ['a', 'b'] }, { tags: ['c'] }]) {
      await $store.updateWidgetState(change)
      await new Promise((resolve) => setTimeout(resolve))
    }
  })
  await shown('c')
  // Strict mode renders twice.
  assert.deepEqual(await page.evaluate(() => renders), { react: before.react + 2, vue: before.vue + 1 })
  assert.deepEqual([await page.evaluate(() => complaints), await page.errors()], [[], []])
})

test('a module, a frame and a worker share an event and a piece of state, and leave nothing behind', async () => {
  const names = ['module', 'frame', 'worker']
  const each = (list, value) => Object.fromEntries(list.map((name) => [name, value(name)]))
  const allSee = (widget) =>
    becomes(
      () => host.seen,
      each(names, (name) =>
        each(
          names.filter((other) => other !== name),
          () => widget,
        ),
      ),
    )
  await page.goto(`${server.origin}/together.html`)
  const empty = await page.until(() => window.host?.tables())
  await page.evaluate((origin) => host.addAll(origin), server.otherOrigin)
  await allSee({})

  for (const chair of names) {
    await page.evaluate((chair) => host.$eventbus.global.emit('chair', chair), chair)
    await allSee({ public: { vote: `yes to ${chair}` } })
  }
  const full = await page.evaluate(() => host.tables())
  assert.deepEqual(
    [full.watches, full.frames, full.state.widgets.frame.secret, page.raw.workers().length],
    [3, 1, 'frame', 1],
  )

  await page.evaluate(() => host.removeAll())
  await becomes(() => host.tables(), empty)
  await until(() => page.raw.workers().length === 0)
  assert.deepEqual([await page.evaluate(() => host.diagnostics), await page.errors()], [[], []])
})
