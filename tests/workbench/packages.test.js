import assert from 'node:assert/strict'
import { readFile, writeFile } from 'node:fs/promises'
import { join } from 'node:path'
import { test } from 'node:test'
import { useWorkbench } from './session.js'

const user = useWorkbench({ copies: ['word-count'] })
const view = () => user.page.frameLocator('#side .mortise-view iframe').frameLocator('iframe')

async function exampleZip() {
  return Buffer.from(await (await fetch(`${user.server.origin}/word-count.zip`)).arrayBuffer())
}

async function edit(name, from, to) {
  const file = join(user.examples, 'word-count', name)
  await writeFile(file, (await readFile(file, 'utf8')).replace(from, to))
}

async function drop(name, bytes) {
  const dataTransfer = await user.page.evaluateHandle(
    (file) => {
      const dragged = new DataTransfer()
      dragged.items.add(new File([new Uint8Array(file.bytes)], file.name))
      return dragged
    },
    { name, bytes: [...bytes] },
  )
  await user.page.dispatchEvent('#editor', 'dragenter', { dataTransfer })
  await user.page.getByText('Drop a zip to add').dispatchEvent('drop', { dataTransfer })
}

test('a dropped zip asks first, then reads the open file into its view, also after a reload', async () => {
  const zip = await exampleZip()
  await user.type('one two three')
  await drop('word-count.zip', zip)
  await user.page.getByRole('dialog').getByText('fileManager.readFile').waitFor()
  await user.checkAccessibility()
  await user.button('Cancel').click()
  assert.equal(await user.row('word-count').count(), 0)

  await drop('word-count.zip', zip)
  await user.button('Install').click()
  await view().getByText('3 words in README.md').waitFor()
  // A package is stored after it has started, and listed after it is stored.
  await user.inState('word-count', 'on')
  await user.open()
  await view().getByText('3 words in README.md').waitFor()

  await user.page.getByRole('switch', { name: 'Word count' }).click()
  await user.inState('word-count', 'off')
  await user.open()
  await user.inState('word-count', 'off')
  // An edit updates it, and leaves it off.
  await edit('mortise.yml', '1.0.0', '1.0.1')
  await user.row('word-count').getByText('word-count 1.0.1').waitFor({ state: 'attached' })
  await user.inState('word-count', 'off')
})

test('a chosen zip is installed, follows edits to its example, and can be removed', async () => {
  const buffer = await exampleZip()
  await user.button('Add a plugin').click()
  await user.tab('From a zip').click()
  await user.page.getByLabel('Package').setInputFiles({ name: 'a.zip', mimeType: 'application/zip', buffer })
  await user.button('Add').click()
  await user.button('Install').click()
  await view().getByText('words in README.md').waitFor()
  await user.inState('word-count', 'on')
  await user.checkAccessibility()

  await edit('view.html', 'words in', 'Wörter in')
  // A single wait would fail if it looked into the old frame just as that went.
  await user.sees(() => view().getByText('Wörter in README.md').count(), 1)

  await user.remove('word-count')
  assert.equal(await user.tab('Word count').count(), 0)
})

test('a dropped file that is no package gets a message', async () => {
  await drop('notes.txt', Buffer.from('hello'))
  await user.page.getByRole('dialog', { name: 'notes.txt cannot be added' }).getByText(/zip/).waitFor()
})
