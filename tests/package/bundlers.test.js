// One small host and its iframe plugin, built by each tool from the installed tarball. No tool is told of wasm.
import assert from 'node:assert/strict'
import { readdirSync, readFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { join, relative } from 'node:path'
import { after, before, test } from 'node:test'
import { pathToFileURL } from 'node:url'
import { promisify } from 'node:util'
import * as esbuild from 'esbuild'
import { launch, serve } from '../support/index.js'
import { browserEntries, exportAll, Project, tarball, tool } from './project.js'

const project = new Project()
const at = (path) => join(project.folder, path)
const PAGES = ['host.html', 'slim.html', 'all.html', 'plugin.html']
const loadVite = () => import(pathToFileURL(tool('vite/dist/node/index.js')))
let page

before(async () => {
  project.copy('app')
  // Whatever else a host may import must get through each tool, and load.
  project.write('entries.js', exportAll(browserEntries))
  project.write(
    'all.js',
    `import * as entries from './entries.js'\nimport './host.js'\nwindow.entries = entries`,
  )
  await project.install(tarball)
  project.addVue()
  page = await launch()
})

after(async () => {
  await page?.close()
  project.remove()
})

/** The files under a folder of the project, by the path that serves them. */
function filesOf(folder) {
  const paths = readdirSync(at(folder), { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile())
    .map((entry) => join(entry.parentPath, entry.name))
  return Object.fromEntries(paths.map((path) => [`/${relative(at(folder), path)}`, readFileSync(path)]))
}

/** The fixture's pages, for tools that build only scripts. `head` goes before each page's script. */
function pages(head = '') {
  const text = (name) => readFileSync(at(name), 'utf8').replace('<script', `${head}<script`)
  return Object.fromEntries(PAGES.map((name) => [`/${name}`, text(name)]))
}

async function assertGreets(url) {
  await page.goto(url)
  await page.until(() => 'greeting' in window)
  assert.equal(await page.evaluate(() => window.greeting), 'Hello, panel, from 127.0.0.1')
  assert.deepEqual(await page.errors(), [])
}

async function assertServes(files, ...hosts) {
  const server = await serve(files)
  try {
    for (const host of hosts) await assertGreets(`${server.origin}/${host}.html`)
  } finally {
    server.close()
  }
}

test('Vite builds it, inlined and slim', async () => {
  const input = PAGES.map(at)
  const { build } = await loadVite()
  await build({
    root: project.folder,
    logLevel: 'error',
    build: { outDir: 'vite', rollupOptions: { input } },
  })
  await assertServes(filesOf('vite'), 'host', 'slim', 'all')
})

test("Vite's dev server serves it, inlined and slim", async (t) => {
  const { createServer } = await loadVite()
  const optimizeDeps = { entries: ['*.html'] }
  const server = { host: '127.0.0.1', port: 0, watch: null }
  const vite = await createServer({ root: project.folder, logLevel: 'error', optimizeDeps, server })
  t.after(() => vite.close())
  await vite.listen()
  const origin = `http://localhost:${vite.httpServer.address().port}`
  for (const host of ['host', 'slim', 'all']) await assertGreets(`${origin}/${host}.html`)
})

test('webpack 5 builds it without a warning, inlined and slim', async () => {
  const webpack = promisify(createRequire(import.meta.url)(tool('webpack')))
  const stats = await webpack({
    mode: 'production',
    // Its hints on size are for size.test.js to give.
    performance: false,
    context: project.folder,
    entry: { host: './host.js', slim: './slim.js', all: './all.js', plugin: './plugin.js' },
    output: { path: at('webpack'), publicPath: '/' },
  })
  assert.equal(stats.toString('errors-warnings'), 'webpack compiled successfully')
  await assertServes({ ...pages(), ...filesOf('webpack') }, 'host', 'slim', 'all')
})

test('esbuild builds it without a warning', async () => {
  const { warnings } = await esbuild.build({
    absWorkingDir: project.folder,
    entryPoints: ['host.js', 'all.js', 'plugin.js'],
    bundle: true,
    minify: true,
    outdir: 'esbuild',
  })
  assert.deepEqual(warnings, [])
  await assertServes({ ...pages(), ...filesOf('esbuild') }, 'host', 'all')
})

test('a plain module script loads it through an import map', async () => {
  const imports = {
    'mortise-engine': '/node_modules/mortise-engine/pkg/index.js',
    'mortise-engine/client': '/node_modules/mortise-engine/pkg/client/index.js',
  }
  const map = `<script type="importmap">${JSON.stringify({ imports })}</script>`
  await assertServes({ ...filesOf('.'), ...pages(map) }, 'host')
})
