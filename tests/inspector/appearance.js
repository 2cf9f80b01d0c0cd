import assert from 'node:assert/strict'
import { it } from 'node:test'

const tabs = ['Timeline', 'Plugins', 'Graph', 'Waiting', 'Console']
const markup = '<img src=x onerror="window.ran=true"><b>bold</b>'

export function appearance(rig) {
  /** Puts `text` in every place where a plugin's words are shown, and something in every view. */
  async function fill(text) {
    await rig.page.evaluate(async (text) => {
      inspector.recordPayloads = true
      const odd = new Plugin({ name: text, methods: [text], permissions: ['*', 'on:files.*', `${text}.*`] })
      engine.register(odd)
      await manager.activatePlugin(text)
      odd.on('files', text, () => files.fail(text))
      files.emit(text, text)
      await odd.call('files', 'echo', text)
      await odd.call('files', 'fail', text).catch(() => {})
      await odd.call(`${text}?`, text).catch(() => {})
      void Promise.all([odd.call('files', 'hold'), preview.call('files', 'read')])
    }, text)
    await rig.show('Console')
    await rig.page.raw.getByLabel('Plugin', { exact: true }).fill(text)
    await rig.page.raw.getByLabel('Method').fill(text)
    await rig.page.raw.keyboard.press('Enter')
  }

  const styleOf = (selector, property) =>
    rig.page.raw
      .locator(selector)
      .evaluate((element, property) => getComputedStyle(element)[property], property)

  it('shows markup from plugins as text, under a strict content security policy', async () => {
    await rig.open('/strict')
    await fill(markup)
    for (const tab of tabs) {
      await rig.show(tab)
      assert.ok((await rig.page.raw.getByRole('tabpanel').textContent()).includes(markup), tab)
    }
    assert.equal(await rig.page.raw.locator('img, b').count(), 0)
    assert.equal(await styleOf('.shell', 'display'), 'flex')
  })

  it('has nothing that axe-core objects to, in any view of either scheme', async () => {
    const { page } = rig
    await fill('linter')
    await page.raw.addScriptTag({ url: '/axe.js' })
    for (const scheme of ['light', 'dark']) {
      await page.evaluate((scheme) => (document.documentElement.style.colorScheme = scheme), scheme)
      for (const tab of tabs) {
        await rig.show(tab)
        const violations = await page.evaluate(async () => {
          const { violations } = await axe.run(inspector, { resultTypes: ['violations'] })
          return violations.map(({ id, nodes }) => `${id}: ${nodes[0].html} ${nodes[0].failureSummary}`)
        })
        assert.deepEqual(violations, [], `${tab}, ${scheme}`)
      }
    }
  })

  it('follows the colour scheme of its parent, and its variables', async () => {
    const setStyle = (css) => rig.page.evaluate((css) => (document.body.style.cssText = css), css)
    assert.equal(await styleOf('.shell', 'backgroundColor'), 'rgb(255, 255, 255)')
    await setStyle('color-scheme: dark')
    assert.equal(await styleOf('.shell', 'backgroundColor'), 'rgb(27, 29, 34)')
    await setStyle('--mortise-background: rgb(1, 2, 3)')
    assert.equal(await styleOf('.shell', 'backgroundColor'), 'rgb(1, 2, 3)')
  })

  it("fills its parent's height, or takes one of its own", async () => {
    assert.equal(await styleOf('.shell', 'height'), '360px')
    await rig.page.evaluate(() => (inspector.parentElement.style.height = '200px'))
    assert.equal(await styleOf('.shell', 'height'), '200px')
  })

  it('is worked by keyboard, and a redraw does not take the focus', async () => {
    const { raw } = rig.page
    const focused = () =>
      rig.page.evaluate(
        () => inspector.shadowRoot.activeElement.ariaLabel ?? inspector.shadowRoot.activeElement.textContent,
      )
    await raw.keyboard.press('Tab')
    const moves = { ArrowLeft: 'Console', Home: 'Timeline', End: 'Console', ArrowRight: 'Timeline' }
    for (const [key, tab] of Object.entries(moves)) {
      await raw.keyboard.press(key)
      assert.equal(await focused(), tab)
      assert.ok(await raw.getByRole('tabpanel', { name: tab }).isVisible())
    }
    for (const stop of ['Clear', 'Export trace', 'Filter', 'Show', '', '', 'Recorded entries']) {
      await raw.keyboard.press('Tab')
      assert.equal(await focused(), stop)
    }
    await rig.page.evaluate(() => editor.call('files', 'read'))
    await raw.getByText('files.read').waitFor()
    assert.equal(await focused(), 'Recorded entries')
  })
}
