import assert from 'node:assert/strict'
import { once } from 'node:events'
import { readFile, rm, writeFile } from 'node:fs/promises'
import { join } from 'node:path'
import { test } from 'node:test'
import { WebSocketServer } from 'ws'
import checksum from '../../www/examples/checksum/server.js'
import { bundle } from '../support/index.js'
import { useWorkbench } from './session.js'

const user = useWorkbench()
const lintWorker = new URL('../../www/examples/lint/worker.js', import.meta.url)

async function addByUrl(name, address, kind) {
  await user.button('Add a plugin').click()
  await user.page.getByLabel('Name', { exact: true }).fill(name)
  await user.page.getByLabel('Address').fill(address)
  await user.page.getByLabel('Kind').selectOption({ label: kind })
  await user.button('Add').click()
}

test('a frame, a worker and a socket are added by URL, found by search, and kept until removed', async (t) => {
  const sockets = new WebSocketServer({ host: '127.0.0.1', port: 0 }).on('connection', checksum)
  t.after(() => sockets.close())
  await once(sockets, 'listening')
  user.site.files['/lint.js'] = bundle(lintWorker)

  await addByUrl('one', `${user.site.otherOrigin}/probe.html`, 'Frame')
  await addByUrl('two', `${user.site.otherOrigin}/lint.js`, 'Worker')
  await addByUrl('three', `ws://127.0.0.1:${sockets.address().port}`, 'Socket')
  await user.inState('one', 'on')
  await user.status('No findings')
  await user.status('bytes gzipped')

  await user.page.getByRole('searchbox', { name: 'Search plugins' }).fill('WORKER')
  assert.deepEqual(await user.page.locator('[data-plugin]:visible .clip').allInnerTexts(), ['two'])
  await user.remove('two')

  await user.open()
  await user.inState('one', 'on')
  await user.inState('three', 'on')
  assert.equal(await user.row('two').count(), 0)
})

test('a plugin that fails shows why, and Reload tries again', async () => {
  await addByUrl('late', `${user.site.otherOrigin}/late.js`, 'Worker')
  await user.inState('late', 'failed')
  assert.match(await user.row('late').locator('.problem').innerText(), /late/)
  user.site.files['/late.js'] = bundle(lintWorker)
  await user.row('late').getByRole('button', { name: 'late' }).click()
  await user.button('Reload').click()
  await user.inState('late', 'on')
})

test('a pasted declaration is read, its title stays text, and a mistake is named', async () => {
  const title = '<img src=x> v1.2'
  await user.paste('{"title": "editor", "url": "example.com"}')
  await user.page.getByRole('alert').getByText('starts with http:// or https://').waitFor()
  await user.checkAccessibility()
  await user.page.getByLabel('Declaration').fill(`{"title": "editor", "url": "${user.site.otherOrigin}"}`)
  await user.button('Add').click()
  await user.page.getByRole('alert').getByText('already a plugin named "editor"').waitFor()
  await user.page
    .getByLabel('Declaration')
    .fill(`\ufeff{“title”: “${title}”, “url”: “${user.site.otherOrigin}/2018.html”,}`)
  await user.button('Add').click()
  await user.tab('Hello from 2018').waitFor()
  assert.equal(await user.row(title).locator('.clip').innerText(), title)
  assert.equal(await user.page.locator('img[src=x]').count(), 0)
})

test('a plugin in a link is not fetched until the user agrees', async () => {
  let requests = 0
  user.site.files['/linked.html'] = (_, response) => (requests++, response.end(user.site.files['/2018.html']))
  const link = `?${new URLSearchParams({ plugintitle: 'Linked', pluginurl: `${user.site.otherOrigin}/linked.html` })}`

  await user.open(link)
  await user.page.getByRole('dialog').getByText(user.site.otherOrigin, { exact: true }).waitFor()
  await user.page.keyboard.press('Enter')
  await user.page.getByRole('dialog').waitFor({ state: 'detached' })
  assert.equal(await user.row('Linked').count(), 0)

  await user.open(link)
  await user.button('Add').waitFor()
  assert.equal(requests, 0)
  await user.button('Add').click()
  await user.tab('Hello from 2018').waitFor()

  await user.open('?plugintitle=Script&pluginurl=javascript:alert(1)')
  await user.page.getByRole('dialog').getByText("is not a plugin's URL").waitFor()
})

test('a 2018 frame that does not load is not shown as on, and one that turns out current is not called 2018', async () => {
  await user.paste(JSON.stringify({ title: 'Absent', url: `${user.site.otherOrigin}/absent.html` }))
  await user.inState('Absent', 'silent')
  await user.row('Absent').getByText('may not have loaded').waitFor()
  user.site.files['/absent.html'] = user.site.files['/probe.html']
  await user.row('Absent').getByRole('button', { name: 'Absent' }).click()
  await user.button('Reload').click()
  await user.sees(
    () =>
      user
        .view('Absent')
        .locator('body')
        .evaluate(() => window.client.isLoaded),
    true,
  )
  await user.inState('Absent', 'on')
  assert.equal(await user.row('Absent').locator('small').innerText(), 'frame')
})

test('plugins with one title are told apart, and one that is removed leaves nothing to the next', async () => {
  const titles = async () => [
    await user.page.locator('[data-plugin] .clip').allTextContents(),
    await user.page.locator('#side [role=tab]').allTextContents(),
  ]
  await user.addProbe('a', { displayName: 'Same' })
  const call = await user.addProbe('b', { displayName: 'Same' })
  assert.deepEqual(await titles(), Array(2).fill(['Same (a)', 'Same (b)']))
  await call('config', 'setConfig', 'token', 'secret')
  assert.equal(await call('config', 'getConfig', 'token'), 'secret')
  await Promise.all([call('fileManager', 'mkdir', 'first'), user.button('Always allow').click()])

  await user.remove('b')
  assert.deepEqual(await titles(), [['Same'], ['Same']])
  await user.addProbe('b')
  assert.equal(await call('config', 'getConfig', 'token'), undefined)
  const [{ error }] = await Promise.all([call('fileManager', 'mkdir', 'second'), user.button('Deny').click()])
  assert.match(error, /did not allow/)
})

test('a copied example appears, and an edit reloads it alone', async () => {
  await user.addProbe()
  const probe = user.view('probe').locator('body')
  await probe.evaluate(() => (window.untouched = true))
  await user.copyExample('lint', 'mine')
  await user.status('No findings')

  const script = join(user.examples, 'mine/worker.js')
  const source = await readFile(script, 'utf8')
  await writeFile(script, source.replace('TODO|FIXME', 'Welcome'))
  await user.status('1 finding')
  await writeFile(script, `${source} oops(`)
  await user.logged(/worker\.js:\d+:\d+: ERROR/)
  await user.inState('mine', 'failed')
  await writeFile(script, source)
  await user.status('No findings')
  assert.equal(await probe.evaluate(() => window.untouched), true)

  await rm(join(user.examples, 'mine'), { recursive: true })
  await user.row('mine').waitFor({ state: 'detached' })
})
