import assert from 'node:assert/strict'
import { after, afterEach, before, beforeEach } from 'node:test'
import { bundleSource, html, launch, serve } from '../support/index.js'

/**
 * Gives each test of a file a new Chromium page, in which the package's exports are under `mortise` and
 * `database` is a name that no other test uses. `reload` keeps that name. No test may leave an uncaught error.
 */
export function usePage(body = '') {
  let tests = 0
  const context = {
    async reload() {
      await context.page.goto(context.server.origin)
      await context.page.evaluate((name) => void (window.database = name), `test ${tests}`)
    },
  }
  before(async () => {
    context.server = await serve({
      '/': html(`${body}<script type="module" src="/host.js"></script>`),
      '/host.js': bundleSource(`
        import * as engine from 'mortise-engine'
        import * as services from 'mortise-engine/services'
        window.mortise = { ...engine, ...services }
        window.failureOf = (promise) => promise.then(() => 'it succeeded', (error) => error.message ?? error)`),
    })
    context.page = await launch('chromium', { viewport: { width: 800, height: 500 } })
  })
  beforeEach(() => {
    tests++
    return context.reload()
  })
  afterEach(async () => assert.deepEqual(await context.page.errors(), []))
  after(async () => {
    await context.page?.close()
    context.server?.close()
  })
  return context
}
