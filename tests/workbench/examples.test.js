import assert from 'node:assert/strict'
import { createHash } from 'node:crypto'
import { test } from 'node:test'
import { browserNames, bundleSource, html, launch } from '../support/index.js'
import { useWorkbench } from './session.js'

const user = useWorkbench({ shipped: true })
const FRAMES = ['outline', 'preview', 'sizes']

test('every example works on the open file, and files and active plugins return after a reload', async () => {
  const text = '# Shopping\n\nTODO: milk\n'
  await user.type(text)
  await user.view('preview').getByRole('heading', { name: 'Shopping' }).waitFor()
  await user.status('1 finding')
  await user.page.locator('.cm-lintRange').getByText('TODO').waitFor()
  await user.status(createHash('sha256').update(text).digest('hex').slice(0, 12))
  await user.tab('Sizes').click()
  await user.view('sizes').getByText('3 lines, 23 bytes').waitFor()
  await user.tab('Outline').click()
  await user.view('outline').getByRole('button', { name: 'Shopping' }).waitFor()

  await user.page.getByRole('switch', { name: 'Lint' }).click()
  await user.page.locator('.cm-lintRange').waitFor({ state: 'detached' })
  await user.page.getByRole('switch', { name: 'Preview' }).click()
  await user.tab('Preview').waitFor({ state: 'detached' })

  await user.open()
  await user.view('outline').getByRole('button', { name: 'Shopping' }).waitFor()
  await user.inState('lint', 'off')
  await user.inState('preview', 'off')
  await user.page.getByRole('switch', { name: 'Preview' }).click()
  await user.view('preview').getByRole('heading', { name: 'Shopping' }).waitFor()
  assert.equal(new URL(await user.page.locator('#plugin-preview').getAttribute('src')).hostname, '127.0.0.1')
})

test('the compiler loads on first use, and its result reaches a current and a 2018 plugin', async () => {
  assert.ok(!user.page.workers().some((worker) => worker.url().includes('solc')))
  await user.button('Ballot.sol').click()
  await user.tab('Outline').click()
  await user.inState('outline', 'on')
  await user.tab('Sizes').click()
  await user.view('sizes').getByText('contracts/Ballot.sol').waitFor()
  // The download is held back, so that the progress note cannot pass unseen.
  const noted = user.status('Loading the compiler…')
  await user.page.route('**/soljson.js', (route) => noted.then(() => route.continue()), { times: 1 })
  await user.button('Compile').click()
  await noted
  await user.logged('contracts/Ballot.sol: 2 contracts compiled')
  await user
    .view('sizes')
    .getByText(/^Ballot\s*[1-9][\d,]+ of 24,576 bytes/)
    .waitFor()
  await user.tab('Outline').click()
  // The selector of vote(uint256).
  await user.view('outline').getByText('0x0121b93f').waitFor()

  await user.type('contract A { string s = unicode"žluťoučký"; uint x = missing; }')
  await user.page.keyboard.press('ControlOrMeta+s')
  await user.logged('Undeclared identifier')
  assert.equal(await user.page.locator('.cm-lintRange-error').innerText(), 'missing')
})

test('each theme reaches every frame, and axe-core finds nothing serious in it', async () => {
  const background = (locator) => locator.evaluate((element) => getComputedStyle(element).backgroundColor)
  const seen = new Set()
  await user.row('lint').getByRole('button', { name: 'Lint' }).click()
  for (const name of ['Outline', 'Sizes', 'Preview']) await user.tab(name).click()
  for (const theme of ['Dark theme', 'Light theme']) {
    await user.button(theme).click()
    const surface = await background(user.page.locator('#side'))
    seen.add(surface)
    for (const name of FRAMES) await user.sees(() => background(user.view(name).locator('html')), surface)
    await user.checkAccessibility()
  }
  assert.equal(seen.size, 2)
})

test('the 2018 example also works in an isolated frame', async () => {
  user.site.files['/host.html'] = html('<script type="module" src="host.js"></script>')
  user.site.files['/host.js'] = bundleSource(`
    import { Engine, IframePlugin, PluginManager, ThemePlugin, createTheme } from 'mortise-engine'
    const [manager, theme] = [new PluginManager(), new ThemePlugin()]
    theme.currentTheme = () => createTheme({ colors: { surface: 'teal' } })
    const sizes = new IframePlugin({ title: 'sizes', url: '${user.server.pluginOrigin}/sizes/' }, { isolate: true })
    new Engine().register([manager, theme, sizes])
    await manager.activatePlugin(['theme', 'sizes'])`)
  await user.page.goto(`${user.site.origin}/host.html`)
  const root = user.view('sizes').frameLocator('iframe').locator('html')
  await user.sees(() => root.evaluate(({ style }) => style.getPropertyValue('--surface')), 'teal')
})

test('every example runs in Firefox', { skip: !browserNames.includes('firefox') }, async (t) => {
  await user.page.goto('about:blank')
  const firefox = await launch('firefox')
  t.after(() => firefox.close())
  await firefox.goto(user.server.origin)
  await firefox.until(() => /gzipped.*No findings/.test(document.querySelector('#status').textContent))
  await firefox.until(() => {
    for (const tab of document.querySelectorAll('#side [role=tab]')) tab.click()
    return document.querySelectorAll('#side iframe').length === 3
  })
  const running = () => [...document.querySelectorAll('[data-state=on]')].map(({ dataset }) => dataset.plugin)
  await user.sees(() => firefox.evaluate(running), ['checksum', 'lint', ...FRAMES])
  await firefox.evaluate(() => document.querySelector('[title="ballot.schema.json"]').click())
  await firefox.until(() => document.querySelector('[data-plugin=json]').dataset.state === 'on')
  assert.deepEqual(await firefox.errors(), [])
})

test('the editor, the examples, the compiler, a prompt and the inspector work under Trusted Types', async () => {
  await user.page.addInitScript(() => {
    if (location.search !== '?trusted') return
    const content = "require-trusted-types-for 'script'; trusted-types mortise default"
    const meta = Object.assign(document.createElement('meta'), {
      httpEquiv: 'Content-Security-Policy',
      content,
    })
    // The page has been parsed, and its modules have yet to run.
    document.addEventListener('readystatechange', () => document.head.append(meta), { once: true })
  })
  await user.open('?trusted')
  await assert.rejects(
    user.page.evaluate(() => (document.body.innerHTML = '.')),
    /TrustedHTML/,
  )

  await user.type('# Shopping\n\nTODO: milk\n')
  await user.status('1 finding')
  await user.view('preview').getByRole('button', { name: 'Save as HTML' }).click()
  await user.button('Allow once').click()
  await user.button('README.html').waitFor()
  await user.button('Owned.sol').click()
  await user.button('Compile').click()
  await user.logged('1 contract compiled')
  await user.tab('Inspector').click()
  await user.page.getByRole('cell', { name: 'fileManager' }).first().waitFor()
})
