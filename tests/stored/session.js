import assert from 'node:assert/strict'
import { readFileSync } from 'node:fs'
import { after, afterEach, before, beforeEach } from 'node:test'
import { bundle, html, launch, serve } from '../support/index.js'

/** What a released version stored, as `capture.js` kept it. */
export const released = (name) => readFileSync(new URL(`released/${name}.json`, import.meta.url), 'utf8')

/** Runs in the page: opens a second tab of the origin, and gives its window. */
async function openTab() {
  window.tab = window.open('/')
  while (!('start' in tab)) await new Promise((resume) => setTimeout(resume, 10))
  return tab
}

/** Gives each test the page of fixtures/host.js with nothing stored, and `openTab()` in it. */
export function useHost(browser) {
  const context = {
    inPage: (task, ...args) => context.page.evaluate(task, ...args),
    async reload() {
      await context.page.goto(context.server.origin)
      await context.page.until(() => 'start' in window)
    },
  }
  before(async () => {
    context.server = await serve({
      '/': html(`<script>window.openTab = ${openTab}</script><script type="module" src="/host.js"></script>`),
      '/host.js': bundle(new URL('fixtures/host.js', import.meta.url)),
    })
    context.page = await launch(browser)
  })
  beforeEach(async () => {
    await context.reload()
    await context.inPage(() => clearOrigin())
  })
  afterEach(async () => {
    const errorsInTab = await context.inPage(() => {
      const errors = [...(window.tab?.uncaughtErrors ?? [])]
      window.tab?.close()
      return errors
    })
    assert.deepEqual([...errorsInTab, ...(await context.page.errors())], [])
  })
  after(async () => {
    await context.page?.close()
    context.server?.close()
  })
  return context
}
