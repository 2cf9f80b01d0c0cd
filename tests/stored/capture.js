// `node tests/stored/capture.js`, run at a release after a build: keeps what that version stores, in released/.
// Later versions must open these files whole, so they are never written again.
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs'
import { startWorkbench } from '../../www/server/start.js'
import { bundle, bundleSource, html, launch, serve } from '../support/index.js'

const here = (path) => new URL(path, import.meta.url)
const { version } = JSON.parse(readFileSync(here('../../package.json'), 'utf8'))

function keep(name, snapshot) {
  mkdirSync(here('released'), { recursive: true })
  writeFileSync(here(`released/${name}-${version}.json`), snapshot, { flag: 'wx' })
}

async function captureLibrary(page) {
  const server = await serve({
    '/': html('<script type="module" src="/host.js"></script>'),
    '/host.js': bundle(here('fixtures/host.js')),
  })
  await page.goto(server.origin)
  await page.until(() => 'start' in window)
  const snapshot = await page.evaluate(async () => {
    const { a, b, permissions, packages, storage } = await start()
    await a.call('config', 'setConfig', 'theme', '\ufeffdark\r\n')
    await a.call('config', 'setConfig', '__proto__', { rules: [1, null, '😀'] })
    await a.call('config', 'setConfig', '', 0)
    await b.call('config', 'setConfig', 'theme', 'light')
    await permissions.ask('a', 'b', 'read')
    await permissions.ask('a', 'b', 'erase')
    await storage('script', 'set', 'zebra', new Map([[1n, new Date(86_400_000)]]))
    await storage('script', 'set', 'apple', Uint8Array.of(0, 255))
    await storage('script', 'set', '', null)
    await packages.install(notes(1, '', ['b.read']))
    await storage('notes', 'set', 'draft', 'Dear Ada')
    await packages.install(clock)
    await packages.setProperty('clock/face', { look: { hands: 3 } })
    await storage(await packages.addInstance('clock', 'face'), 'set', 'zone', 'Tokyo')
    return takeSnapshot()
  })
  keep('library', snapshot)
  server.close()
}

async function captureWorkbench({ raw: page }) {
  const server = await startWorkbench({ port: 0 })
  const button = (name) => page.getByRole('button', { name, exact: true })
  await page.goto(server.origin)
  await page.locator('.terminal').getByText('Ready.').waitFor()
  await button('New file').click()
  await page.keyboard.type('notes/été.md\n')
  await page.getByRole('heading', { name: 'notes/été.md' }).waitFor()
  await page.locator('.cm-content').fill('Kept since the release 😀')
  await button('Dark theme').click()
  await page.locator('li[data-plugin=lint]').getByRole('switch').click()
  await button('Add a plugin').click()
  await page.getByRole('tab', { name: 'Paste' }).click()
  const declaration = { name: 'mine', url: `${server.pluginOrigin}/outline/` }
  await page.getByLabel('Declaration').fill(JSON.stringify(declaration))
  await button('Add').click()
  await page.locator('li[data-plugin=mine][data-state=on]').getByRole('switch').click()
  const source = `import * as snapshot from './stored/fixtures/snapshot.js'; Object.assign(window, snapshot)`
  await page.evaluate(await bundleSource(source, { format: 'iife' }))
  keep('workbench', await page.evaluate(() => takeSnapshot()))
  await server.close()
}

const page = await launch('chromium', { viewport: { width: 1280, height: 720 } })
try {
  await captureLibrary(page)
  await captureWorkbench(page)
} finally {
  await page.close()
}
