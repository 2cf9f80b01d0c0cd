import assert from 'node:assert/strict'
import { test } from 'node:test'
import { zip } from '../sandbox/support.js'
import { bundleSource, html } from '../support/index.js'
import { useWorkbench } from './session.js'

const user = useWorkbench({ copies: ['sort', 'json', 'lint'] })

const TITLE = '<img src=x onerror=alert(1)> Greet'
const permissions = ['terminal.log', 'settings.get']
const contributes = {
  commands: [{ command: 'greet', title: TITLE }],
  keybindings: [{ command: 'greet', key: 'ctrl+alt+g' }],
  menus: { 'explorer/context': [{ command: 'greet' }] },
  statusBarItems: [{ id: 'item', text: TITLE, command: 'greet' }],
  configuration: {
    title: TITLE,
    properties: { word: { type: 'string', title: TITLE, description: TITLE, default: 'Hello' } },
  },
}
const greet = (api) =>
  `async () => ${api}.call('terminal', 'log', { type: 'log', value: await ${api}.call('settings', 'get', 'word') + ' ' + ++count })`

function serveGuests() {
  user.site.files['/guest.html'] = html(
    '<input aria-label="Text"><script type="module" src="guest.js"></script>',
  )
  user.site.files['/guest.js'] ??= bundleSource(`
    import { createClient, PluginClient } from 'mortise-engine/client'
    import { forwardKeys } from 'mortise-engine/client/keys'
    let count = 0
    const client = createClient(Object.assign(new PluginClient(), { methods: ['greet'], greet: ${greet('client')} }))
    if (globalThis.document) forwardKeys(client).then(() => (document.body.dataset.forwards = ''))`)
}

const declare = (fields) => user.paste(JSON.stringify({ name: 'guest', permissions, contributes, ...fields }))
const installers = {
  frame: () => declare({ url: `${user.site.otherOrigin}/guest.html` }),
  worker: () => declare({ url: `${user.site.otherOrigin}/guest.js`, connector: 'worker' }),
  async zip() {
    const buffer = Buffer.from(
      zip({
        'mortise.json': JSON.stringify({ id: 'guest', version: '1.0.0', permissions, contributes }),
        'main.js': `let count = 0; mortise.expose({ greet: ${greet('mortise')} })`,
      }),
    )
    await user.button('Add a plugin').click()
    await user.tab('From a zip').click()
    await user.page
      .locator('[type=file]')
      .setInputFiles({ name: 'guest.zip', mimeType: 'application/zip', buffer })
    await user.button('Add').click()
    await user.button('Install').click()
  },
}

const press = (keys) => user.page.keyboard.press(keys)
const option = (name) => user.page.getByRole('option', { name })
const menuItem = (name) => user.page.getByRole('menuitem', { name })
const running = () =>
  user.page.locator('[data-state=on]').evaluateAll((rows) => rows.map((row) => row.dataset.plugin))

async function closeDialog() {
  await press('Escape')
  await user.page.getByRole('dialog').waitFor({ state: 'detached' })
}

for (const [kind, install] of Object.entries(installers)) {
  test(`a ${kind} adds a command, a key and a setting, loads on first use, and leaves nothing`, async () => {
    serveGuests()
    await install()
    await user.row('guest').waitFor()
    await user.open()
    await press('F1')
    await user.page.getByRole('combobox').fill('greet')
    await option(TITLE).waitFor()
    await user.sees(running, ['lint'])
    await user.inState('guest', 'waiting')
    await press('Enter')
    await user.logged('Hello 1')
    assert.deepEqual(await running(), ['guest', 'lint'])

    await user.button('Settings').click()
    await user.page.getByLabel(TITLE, { exact: true }).fill('Ahoy')
    await press('Tab')
    assert.equal(await user.page.locator('img[src=x]').count(), 0)
    await closeDialog()
    await user.button(TITLE).click()
    await user.logged('Ahoy 2')

    await user.open()
    await user.button('README.md').click({ button: 'right' })
    await menuItem(TITLE).click()
    await user.logged('Ahoy 1')
    await press('Control+Alt+g')
    await user.logged('Ahoy 2')
    await user.paste(JSON.stringify({ name: 'other', url: `${user.site.otherOrigin}/guest.html` }))
    await user.inState('other', 'on')
    await user.tab('other').click()
    await user.view('other').locator('[data-forwards]').getByLabel('Text').press('Control+Alt+g')
    await user.logged('Ahoy 3')

    await user.remove('guest')
    await press('F1')
    await option('Settings').waitFor()
    assert.equal(await user.page.getByText('Greet').count(), 0)
    await closeDialog()
    await install()
    await user.button(TITLE).click()
    await user.sees(() => user.page.locator('.terminal').getByText('Hello 1').count(), 1)
  })
}

test('a declared view has a tab before its plugin loads, and a plugin that is off offers nothing', async () => {
  serveGuests()
  const views = { sidePanel: [{ id: 'view', name: 'Guest book' }] }
  await declare({ url: `${user.site.otherOrigin}/guest.html`, contributes: { ...contributes, views } })
  await user.row('guest').waitFor()
  await user.page.evaluate(() => localStorage.removeItem('mortise-workbench/1/settings/view'))
  await user.open()
  await user.tab('Guest book').waitFor()
  assert.equal(user.page.frames().length, 1)
  await user.tab('Guest book').click()
  await user.view('guest').getByLabel('Text').waitFor()

  await user.page.getByRole('switch', { name: 'guest' }).click()
  await user.button(TITLE).waitFor({ state: 'detached' })
  await user.page.locator('#side').getByRole('tab').waitFor({ state: 'detached' })
  await user.open()
  await user.inState('guest', 'off')
  await user.button(TITLE).waitFor({ state: 'detached' })
  await user.page.getByRole('switch', { name: 'guest' }).click()
  await user.button(TITLE).waitFor()
})

test('the examples take their settings, a bad value is explained, and the user’s own key outlasts a reload', async () => {
  await user.type('b\na\nb\nthis line has more than twenty characters\n')
  await user.button('Settings').click()
  const length = user.page.getByLabel('Max length')
  await length.fill('3')
  await user.page.getByLabel('Drop repeated lines').check()
  await user.page.getByText('lint.maxLength must be at least 20').waitFor()
  await length.fill('20')
  await press('Tab')
  await user.status('1 finding')
  await closeDialog()

  await press('Control+k')
  await press('Control+s')
  const rules = user.page.getByLabel('Your shortcuts')
  await rules.fill('[{ key: "f44", command: "sort.lines" }]')
  await user.button('Save').click()
  await user.page.getByText('keybindings[0].key has "f44"').waitFor()
  await rules.fill('[{ key: "f4", command: "sort.lines" }]')
  await user.button('Save').click()
  await user.open()
  await press('F4')
  await user.button('Allow once').click()
  await user.sees(async () => (await user.text()).trim(), 'a\nb\nthis line has more than twenty characters')
})

test('the JSON server starts with its first file, gives hover, diagnostics and completion, and can be reloaded', async () => {
  await user.inState('json', 'waiting')
  await user.button('ballot.schema.json').click()
  await user.inState('json', 'on')
  const schema = '"$schema": "http://json-schema.org/draft-07/schema#"'
  await user.type(`{ ${schema},\n"minItems": "two" }`)
  await user.page.locator('.cm-lintRange').getByText('two').waitFor()
  await user.page
    .locator('.cm-content')
    .getByText('minItems')
    .hover({ position: { x: 40, y: 8 } })
  await user.page.locator('.cm-lsp-hover-tooltip').getByText('minimum number of items').waitFor()

  await user.row('json').locator('.label').click()
  await user.button('Reload').click()
  await user.page.locator('.cm-lintRange').getByText('two').waitFor()
  await user.type(`{ ${schema}, `)
  await user.page.keyboard.type('"uniq')
  await option('uniqueItems').waitFor()

  await user.page.getByRole('switch', { name: 'JSON' }).click()
  await user.page.locator('.cm-lintRange').first().waitFor({ state: 'detached' })
  await user.type('{ "a": }')
  await user.button('README.md').click()
  await user.inState('json', 'off')
})

test('axe-core finds nothing serious in the palette, the menus, the keys or the settings, in either theme', async () => {
  const openers = [
    [() => press('F1'), 'dialog'],
    [() => user.button('Settings').click(), 'dialog'],
    [() => user.button('Shortcuts').click(), 'dialog'],
    [() => user.button('More actions').click(), 'menu'],
  ]
  for (const theme of ['Dark theme', 'Light theme']) {
    await user.button(theme).click()
    for (const [open, role] of openers) {
      await open()
      await user.page.getByRole(role).waitFor()
      await user.checkAccessibility()
      await press('Escape')
      await user.page.getByRole(role).waitFor({ state: 'detached' })
    }
  }
})

test('a plugin may open the palette, and may not run the workbench’s other commands', async () => {
  const call = await user.addProbe()
  assert.match((await call('commands', 'execute', 'workbench.deleteFile')).error, /Only the user may/)
  await call('commands', 'execute', 'workbench.showCommands')
  await option('File: Delete').waitFor()
})
