import assert from 'node:assert/strict'
import { readFile } from 'node:fs/promises'
import { test } from 'node:test'
import { released } from '../stored/session.js'
import { useWorkbench } from './session.js'

const user = useWorkbench({ copies: ['word-count'] })
const UNSAVED = 'word '.repeat(400).trim()

const stored = (path) => user.page.evaluate((key) => localStorage[key], `mortise-workbench/1/files/${path}`)
const notice = (text) => user.page.getByRole('alert').getByText(text)
const makeRoom = () =>
  user.page.evaluate(() => {
    for (const key of Object.keys(localStorage)) if (key.startsWith('filler')) delete localStorage[key]
  })

/** Leaves README.md stored as "saved", with more text in the editor than the storage has room for. */
async function failToSave() {
  await user.type('saved')
  await user.page.evaluate(() => {
    localStorage.room = 'x'.repeat(1500)
    for (let size = 2 ** 23; size >= 1; size /= 2) {
      try {
        localStorage.setItem(`filler-${size}`, 'x'.repeat(size))
      } catch {
        // Half as much may still fit.
      }
    }
    delete localStorage.room
  })
  await user.type(UNSAVED)
  await notice('storage is full').waitFor()
}

async function rename(from, to) {
  await user.button(`Rename ${from}`).click()
  await user.page.getByLabel('Path').fill(to)
  await user.button('Rename').click()
  await user.page.getByRole('dialog').waitFor({ state: 'detached' })
}

async function openTab(t) {
  const tab = await user.page.context().newPage()
  t.after(() => tab.close())
  await tab.goto(user.server.origin)
  await tab.locator('.terminal').getByText('Ready.').waitFor()
  return tab
}

test('what version 0.1.0 stored opens whole', async () => {
  const snapshot = JSON.parse(released('workbench-0.1.0')).localStorage
  await user.page.evaluate((entries) => {
    localStorage.clear()
    Object.assign(localStorage, entries)
  }, snapshot)
  await user.open()
  assert.equal(await user.text(), 'Kept since the release 😀')
  await user.button('Ballot.sol').waitFor()
  await user.button('Light theme').waitFor()
  await user.inState('mine', 'off')
  assert.deepEqual(await user.page.evaluate(() => ({ ...localStorage })), snapshot)
})

test('unsaved text follows its file through a rename of the file and of its folder', async () => {
  await failToSave()
  await rename('README.md', 'notes/a.md')
  await user.button('Owned.sol').click()
  await rename('notes', 'texts')
  await notice('"texts/a.md" was not saved').waitFor()
  await user.button('a.md').click()
  assert.deepEqual([await user.text(), await stored('texts/a.md')], [UNSAVED, 'saved'])
  await user.checkAccessibility()

  await user.button('Delete contracts').click()
  await user.button('Delete').click()
  await user.sees(() => stored('texts/a.md'), UNSAVED)
  assert.equal(await notice('not saved').count(), 0)
})

test('unsaved text outlives another tab’s edit of its file, and replaces nothing when it is saved', async (t) => {
  const tab = await openTab(t)
  await failToSave()
  await tab.locator('.cm-content').fill('theirs')
  await notice('"README.md" was replaced while it had unsaved text').waitFor()
  await user.sees(user.text, 'theirs')

  await user.button('Save the unsaved text of README.md').click()
  await notice('storage is full').waitFor()
  await makeRoom()
  await user.button('Save the unsaved text of README.md').click()
  assert.deepEqual(
    [await user.text(), await stored('unsaved-1-README.md'), await stored('README.md')],
    [UNSAVED, UNSAVED, 'theirs'],
  )
})

test('unsaved text outlives the deletion of its file, can be downloaded, and goes when it is discarded', async () => {
  await failToSave()
  await user.button('Delete README.md').click()
  await user.button('Delete').click()
  await notice('"README.md" was deleted while it had unsaved text').waitFor()
  const [download] = await Promise.all([
    user.page.waitForEvent('download'),
    user.button('Download the unsaved text of README.md').click(),
  ])
  assert.equal(await readFile(await download.path(), 'utf8'), UNSAVED)

  await user.button('Discard the unsaved text of README.md').click()
  await user.button('Discard').click()
  await notice('unsaved text').waitFor({ state: 'detached' })
})

test('a second tab lists the plugins and packages that the first adds, and drops those that it removes', async (t) => {
  const tab = await openTab(t)
  const rowInTab = (name) => tab.locator(`li[data-plugin=${name}]`)
  await user.addProbe()
  const buffer = Buffer.from(await (await fetch(`${user.server.origin}/word-count.zip`)).arrayBuffer())
  await user.button('Add a plugin').click()
  await user.tab('From a zip').click()
  await user.page.getByLabel('Package').setInputFiles({ name: 'a.zip', mimeType: 'application/zip', buffer })
  await user.button('Add').click()
  await user.button('Install').click()
  await user.sees(() => user.page.locator('dialog').count(), 0)

  for (const name of ['probe', 'word-count']) {
    await rowInTab(name).and(tab.locator('[data-state=on]')).waitFor()
    await user.remove(name)
    await rowInTab(name).waitFor({ state: 'detached' })
  }
})
