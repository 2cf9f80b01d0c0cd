import assert from 'node:assert/strict'
import { test } from 'node:test'
import { useWorkbench } from './session.js'

const user = useWorkbench()

test('a plugin must ask before it writes, and a remembered answer can be revoked', async () => {
  const call = await user.addProbe()
  const write = (text) => call('fileManager', 'writeFile', 'README.md', text)

  const denied = write('denied')
  await user.page.getByRole('alertdialog').getByText('It wants to write "README.md".').waitFor()
  await user.checkAccessibility()
  // The open prompt holds up no read.
  assert.match(await call('fileManager', 'readFile', 'README.md'), /^# Welcome/)
  await user.button('Deny').click()
  assert.match((await denied).error, /did not allow/)
  assert.match(await user.text(), /^# Welcome/)

  await Promise.all([write('first'), user.button('Always allow').click()])
  await write('second')
  assert.equal(await user.text(), 'second')

  await user.row('probe').getByRole('button', { name: 'probe' }).click()
  await user.button('Revoke fileManager.writeFile').click()
  await user.button('Revoke fileManager.writeFile').waitFor({ state: 'detached' })
  await Promise.all([call('fileManager', 'setFile', 'README.md', 'third'), user.button('Allow once').click()])
  assert.equal(await user.text(), 'third')
})

test('fileManager, editor and terminal answer as Remix plugins expect, and name what is wrong', async () => {
  const call = await user.addProbe()
  const allowed = async (...args) =>
    (await Promise.all([call(...args), user.button('Allow once').click()]))[0]
  const refusal = async (...args) => (await call(...args)).error

  assert.deepEqual(await call('fileManager', 'readdir', '/'), {
    contracts: { isDirectory: true },
    'README.md': { isDirectory: false },
    'ballot.schema.json': { isDirectory: false },
  })
  await call('fileManager', 'open', './contracts/../contracts/Owned.sol')
  await allowed('fileManager', 'rename', 'contracts', 'src')
  assert.equal(await call('fileManager', 'getCurrentFile'), 'src/Owned.sol')
  assert.match((await allowed('fileManager', 'rename', 'README.md', 'src/Owned.sol')).error, /already exists/)
  assert.match(
    (await allowed('fileManager', 'writeFile', 'README.md/a', '')).error,
    /is a file, not a folder/,
  )
  assert.match(await refusal('fileManager', 'readFile', '../x'), /outside the workspace/)
  assert.match(await refusal('fileManager', 'readFile', 'contracts/Owned.sol'), /There is no file/)

  await call('editor', 'highlight', { start: { line: 3 }, end: { line: 3 } }, 'src/Owned.sol', '#ff0000')
  assert.equal(await user.page.locator('.cm-highlight').innerText(), 'contract Owned {')
  await call('editor', 'discardHighlight')
  await user.page.locator('.cm-highlight').waitFor({ state: 'detached' })
  assert.match(await refusal('editor', 'addAnnotation', { row: -1, text: '' }), /row must be a whole number/)
  assert.match(await refusal('sidePanel', 'removeView', { name: 'other' }), /may not change the view/)
  assert.match(await refusal('solidity', 'setCompilerConfig', { version: '0.4.26' }), /has Solidity 0\.8/)

  await call('terminal', 'log', { type: 'html', value: '<b>bold</b>' })
  await user.logged('<b>bold</b>')
  await allowed('fileManager', 'remove', 'src')
  assert.match(await refusal('fileManager', 'getCurrentFile'), /No file is open/)
})

test('text that does not fit in storage is reported and kept, and the saved file is unharmed', async () => {
  await user.type('saved')
  await user.page.evaluate(() => {
    for (let size = 2 ** 23; size >= 1; size /= 2) {
      try {
        localStorage.setItem(`filler-${size}`, 'x'.repeat(size))
      } catch {
        // Half as much may still fit.
      }
    }
  })
  const long = 'word '.repeat(50).trim()
  await user.type(long)
  await user.page.getByRole('alert').getByText('storage is full').waitFor()
  await user.button('Owned.sol').click()
  await user.button('README.md').click()
  assert.equal(await user.text(), long)
  assert.equal(await user.page.evaluate(() => localStorage['mortise-workbench/1/files/README.md']), 'saved')

  await user.button('Delete contracts').click()
  await user.button('Delete').click()
  await user.type(`${long}!`)
  await user.open()
  assert.equal(await user.text(), `${long}!`)
})

test('all that is stored carries a version, and what a later version stored is neither read nor changed', async () => {
  const stored = () => user.page.evaluate(() => ({ ...localStorage }))
  const names = [
    'files/later.md',
    'plugins/probe',
    'settings/size-dock',
    'settings/theme',
    'turned-off/probe',
  ]
  const later = Object.fromEntries(names.map((name) => [`mortise-workbench/2/${name}`, 'later']))
  await user.page.evaluate((entries) => void Object.assign(localStorage, entries), later)
  await user.addProbe()
  await user.page.getByRole('switch', { name: 'probe' }).click()
  await user.button('Dark theme').click()
  await user.page.getByRole('separator', { name: 'Resize the terminal' }).press('ArrowUp')
  await user.button('Owned.sol').click()
  assert.equal(await user.button('later.md').count(), 0)

  const entries = Object.entries(await stored())
  const ours = entries.map(([key]) => key.split('mortise-workbench/1/')[1])
  for (const name of ['files/README.md', ...names.slice(1)]) assert.ok(ours.includes(name), name)
  assert.deepEqual(Object.fromEntries(entries.filter((_, at) => !ours[at])), later)
})

test('a second tab follows the edits of the first', async (t) => {
  const other = await user.page.context().newPage()
  t.after(() => other.close())
  await other.goto(user.server.origin)
  await other.locator('.cm-content').waitFor()
  await user.type('from the first tab')
  await other.getByText('from the first tab').waitFor()
})

test('the keyboard alone makes a file, and moves between regions and tabs', async () => {
  const { keyboard } = user.page
  const focused = () => user.page.evaluate(() => document.activeElement.closest('[data-region]')?.id)
  for (const key of ['Tab', 'Tab', 'Tab', 'Tab', 'Enter']) await keyboard.press(key)
  await keyboard.type('notes/a.md\n')
  await user.page.getByRole('heading', { name: 'notes/a.md' }).waitFor()
  await user.sees(focused, 'files')
  for (const region of ['plugins', 'editor', 'side', 'dock']) {
    await keyboard.press('F6')
    assert.equal(await focused(), region)
  }
  await keyboard.press('ArrowRight')
  assert.equal(await user.tab('Inspector').getAttribute('aria-selected'), 'true')
})

test('the inspector shows what a stuck call waits for, and names a service that is missing', async () => {
  await user.addProbe('slow')
  const call = await user.addProbe('caller')
  assert.match((await call('udapp', 'getAccounts')).error, /not registered/)
  await user.tab('Inspector').click()
  await user.page.getByRole('group', { name: 'Missing services' }).getByText('udapp').first().waitFor()

  await user.page.getByRole('tab', { name: /^Waiting/ }).click()
  const stuck = call('slow', 'hang')
  const waiting = user.page.getByRole('tabpanel', { name: /^Waiting/ }).getByRole('row', { name: /hang/ })
  assert.match(await waiting.innerText(), /caller[^]*slow/)
  await user.page.getByRole('switch', { name: 'slow' }).click()
  assert.match((await stuck).error, /deactivated/i)
  await waiting.waitFor({ state: 'detached' })
  await user.checkAccessibility()
})
