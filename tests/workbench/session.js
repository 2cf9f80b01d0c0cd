import assert from 'node:assert/strict'
import { cp, mkdir, mkdtemp, rm } from 'node:fs/promises'
import { join } from 'node:path'
import { after, afterEach, before, beforeEach } from 'node:test'
import { fileURLToPath } from 'node:url'
import axe from 'axe-core'
import { startWorkbench } from '../../www/server/start.js'
import { bundleSource, html, launch, serve, until } from '../support/index.js'

const root = fileURLToPath(new URL('../..', import.meta.url))

/** A frame through which a test acts as a plugin. `hang` never answers. */
const probe = `
  import { createClient, PluginClient } from 'mortise-engine/client'
  window.client = createClient(Object.assign(new PluginClient(), { methods: ['hang'], hang: () => new Promise(() => {}) }))`

/** A 2018 page that renames its tab, which shows that it has loaded and is heard. */
const page2018 = html(`<script>
  parent.postMessage(JSON.stringify({ action: 'request', key: 'app', type: 'updateTitle', value: ['Hello from 2018'], id: 1 }), '*')
</script>`)

/** One user at the workbench, in Chromium. */
class Session {
  row = (name) => this.page.locator(`li[data-plugin=${JSON.stringify(name)}]`)
  button = (name) => this.page.getByRole('button', { name, exact: true })
  tab = (name) => this.page.getByRole('tab', { name, exact: true })
  view = (name) => this.page.frameLocator(`iframe#plugin-${name}`)
  inState = (name, state) =>
    this.row(name)
      .and(this.page.locator(`[data-state=${state}]`))
      .waitFor()
  logged = (text) => this.page.locator('.terminal').getByText(text).first().waitFor()
  status = (text) => this.page.locator('#status').getByText(text).waitFor()
  text = () => this.page.locator('.cm-content').innerText()

  /** Loads the workbench, and waits until it has started all that it remembers. */
  async open(query = '') {
    await this.page.goto(`${this.server.origin}/${query}`)
    await this.logged('Ready.')
  }

  async type(text) {
    await this.page.locator('.cm-content').press('ControlOrMeta+a')
    await this.page.keyboard.insertText(text)
  }

  async paste(declaration) {
    await this.button('Add a plugin').click()
    await this.tab('Paste').click()
    await this.page.getByLabel('Declaration').fill(declaration)
    await this.button('Add').click()
  }

  /** Removes a plugin whose row is folded. */
  async remove(name) {
    await this.row(name).locator('.label').click()
    await this.button('Remove').click()
    await this.page.getByRole('dialog').getByRole('button', { name: 'Remove' }).click()
    await this.row(name).waitFor({ state: 'detached' })
  }

  /** Adds the probe, and gives the function that makes a call from inside its frame. */
  async addProbe(name = 'probe', profile = {}) {
    await this.paste(JSON.stringify({ name, url: `${this.site.otherOrigin}/probe.html`, ...profile }))
    await this.inState(name, 'on')
    return (...call) =>
      this.view(name)
        .locator('body')
        .evaluate((_, args) => window.client.call(...args).catch((error) => ({ error: error.message })), call)
  }

  /** Fails on whatever axe-core finds serious, in the page and in every frame. */
  async checkAccessibility() {
    for (const frame of this.page.frames()) {
      await frame.evaluate(axe.source)
      const { violations } = await frame.evaluate(() =>
        window.axe.run({ iframes: false, resultTypes: ['violations'] }),
      )
      const serious = violations
        .filter(({ impact }) => impact === 'serious' || impact === 'critical')
        .flatMap(({ id, nodes }) => nodes.map((node) => `${id}: ${node.html} ${node.failureSummary}`))
      assert.deepEqual(serious, [], frame.url())
    }
  }

  /** Copies a shipped example into the folder that is served. */
  copyExample(name, to = name) {
    return cp(join(root, 'www/examples', name), join(this.examples, to), { recursive: true })
  }

  /** Waits until `read` gives `expected`. */
  async sees(read, expected) {
    await until(async () => (assert.deepEqual(await read(), expected), true))
  }
}

/**
 * Runs the workbench for the tests of one file, each of which starts with empty storage. Unless
 * `shipped` is set, the examples come from a folder of their own, `session.examples`, which starts with `copies`.
 */
export function useWorkbench({ shipped = false, copies = [] } = {}) {
  const session = new Session()
  let browser
  let devtools

  before(async () => {
    if (!shipped) {
      // Inside the checkout, so that the examples find their imports.
      await mkdir(join(root, '.build'), { recursive: true })
      session.examples = await mkdtemp(join(root, '.build/examples-'))
      for (const name of copies) await session.copyExample(name)
    }
    session.server = await startWorkbench({ port: 0, examples: session.examples })
    session.site = await serve({
      '/probe.html': html('<script type="module" src="probe.js"></script>'),
      '/probe.js': bundleSource(probe),
      '/2018.html': page2018,
    })
    browser = await launch('chromium', { viewport: { width: 1280, height: 720 } })
    session.page = browser.raw
    devtools = await session.page.context().newCDPSession(session.page)
  })

  beforeEach(async () => {
    await session.page.goto('about:blank')
    await devtools.send('Storage.clearDataForOrigin', { origin: session.server.origin, storageTypes: 'all' })
    await session.open()
  })

  afterEach(async () => assert.deepEqual(await browser.errors(), []))

  after(async () => {
    await browser?.close()
    await session.server?.close()
    session.site?.close()
    if (session.examples) await rm(session.examples, { recursive: true })
  })

  return session
}
