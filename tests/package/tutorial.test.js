import assert from 'node:assert/strict'
import { mkdirSync, readdirSync, readFileSync, symlinkSync } from 'node:fs'
import { join } from 'node:path'
import { test } from 'node:test'
import { examplesOf, readPage, root } from '../docs/pages.js'
import { bundleSource, launch, serve, until } from '../support/index.js'
import { Project, tool } from './project.js'

test('the tutorial’s project builds with Vite, and its palette loads the plugin on first use', async (t) => {
  const { files } = examplesOf(readPage('docs/tutorial.md'))
  const script = await bundleSource(files['sort.js'])
  let loads = 0
  const server = await serve({
    '/plugin.json': files['plugin.json'],
    '/sort.js': (_, response) => response.end(script, () => loads++),
  })
  t.after(() => server.close())

  const project = new Project()
  t.after(() => project.remove())
  project.write('index.html', files['index.html'])
  project.write('main.js', files['main.js'].replace('https://plugins.example.com', server.otherOrigin))
  // Installing is tested elsewhere, and would take most of the time here.
  mkdirSync(join(project.folder, 'node_modules'))
  symlinkSync(
    join(root, 'tests/node_modules/mortise-engine'),
    join(project.folder, 'node_modules/mortise-engine'),
  )
  symlinkSync(join(root, 'node_modules/codemirror'), join(project.folder, 'node_modules/codemirror'))
  await project.run(process.execPath, tool('vite/bin/vite.js'), 'build')
  const built = join(project.folder, 'dist')
  for (const path of readdirSync(built, { recursive: true }).filter((name) => name.includes('.'))) {
    server.files[`/${path}`] = readFileSync(join(built, path))
  }

  const browser = await launch()
  t.after(() => browser.close())
  const page = browser.raw
  await browser.goto(`${server.origin}/index.html`)
  const sort = page.getByRole('button', { name: 'Sort lines' })
  await until(async () => {
    await page.keyboard.press('Escape')
    await page.keyboard.press('F1')
    return sort.isVisible()
  })
  assert.equal(loads, 0)
  await sort.click()
  await until(async () => (await page.locator('.cm-line').allInnerTexts()).join() === 'apple,fig,pear')

  await page.locator('.cm-content').fill('b\na')
  await page.keyboard.press('F9')
  await until(async () => (await page.locator('.cm-line').allInnerTexts()).join() === 'a,b')
  assert.equal(loads, 1)
  assert.deepEqual(await browser.errors(), [])
})
