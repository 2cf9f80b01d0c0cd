// Each way of docs/switching.md, with that page's own files, on a host and a dependency that name the Remix packages.
import assert from 'node:assert/strict'
import { cpSync, mkdirSync } from 'node:fs'
import { createRequire } from 'node:module'
import { join } from 'node:path'
import { after, before, describe, test } from 'node:test'
import { pathToFileURL } from 'node:url'
import { promisify } from 'node:util'
import * as esbuild from 'esbuild'
import { examplesOf, readPage, root } from '../docs/pages.js'
import { manifest, Project, tarball, tool } from './project.js'

const { files } = examplesOf(readPage('docs/switching.md'))
const TARBALL = `mortise-engine-${manifest.version}.tgz`
const FOLDER = ['package.json', 'index.js', 'index.cjs'].map((file) => `remix-engine/${file}`)
const QUIET = ['--prefer-offline', '--no-audit', '--no-fund']

/** What main.mjs prints on Mortise with the Remix engine's defaults. */
const SWITCHED = {
  areMortise: [true, true, true, true],
  caller: 'side',
  beyondPermissions: 'the outline',
  imported: ['function', 'function'],
}

/** Gives a project the fixture, both tarballs and a manifest with these fields. */
async function prepare(project, fields) {
  project.copy('switching')
  cpSync(tarball, join(project.folder, TARBALL))
  await project.run('tar', '-czf', 'old-panel.tgz', 'old-panel')
  const dependencies = { ...fields.dependencies, 'old-panel': 'file:old-panel.tgz' }
  project.write('package.json', JSON.stringify({ private: true, ...fields, dependencies }))
}

async function reportOf(project, ...command) {
  return JSON.parse((await project.run(...command)).stdout)
}

async function assertPassesJest(project) {
  const report = await reportOf(project, tool('.bin/jest'), '--json', '--no-cache', '--no-watchman')
  assert.equal(report.numPassedTests, 1)
}

/** Throws unless types.ts compiles. */
function checkTypes(project, options) {
  const compilerOptions = { strict: true, noEmit: true, module: 'preserve', target: 'es2022', ...options }
  project.write('tsconfig.json', JSON.stringify({ compilerOptions, files: ['types.ts'] }))
  return project.run(join(root, 'node_modules/.bin/tsc'))
}

describe('an alias, with the Remix packages still installed', () => {
  const project = new Project()
  const at = (path) => join(project.folder, path)
  const assertSwitched = async (bundle) =>
    assert.deepEqual(await reportOf(project, process.execPath, bundle), SWITCHED)
  let resolve

  before(async () => {
    await prepare(project, { dependencies: { 'mortise-engine': `file:${TARBALL}` } })
    await project.run('npm', 'install', ...QUIET)
    project.write('vite.config.mjs', files['vite.config.mjs'])
    resolve = (await import(pathToFileURL(at('vite.config.mjs')))).default.resolve
  })
  after(() => project.remove())

  test('without it, the host is on the Remix engine', async () => {
    const { areMortise } = await reportOf(project, process.execPath, 'main.mjs')
    assert.deepEqual(areMortise, [false, false, false, true])
  })

  test('switches the host under Vite', async () => {
    const { build } = await import(pathToFileURL(tool('vite/dist/node/index.js')))
    const rollupOptions = { input: at('main.mjs'), output: { entryFileNames: 'main.mjs' } }
    await build({ root: project.folder, logLevel: 'error', build: { outDir: 'vite', rollupOptions } })
    await assertSwitched('vite/main.mjs')
  })

  test('switches the host under webpack', async () => {
    const webpack = promisify(createRequire(import.meta.url)(tool('webpack')))
    const output = { path: at('webpack') }
    const stats = await webpack({
      mode: 'none',
      context: project.folder,
      entry: './main.mjs',
      output,
      resolve,
    })
    assert.equal(stats.toString('errors-warnings'), 'webpack compiled successfully')
    await assertSwitched('webpack/main.js')
  })

  test('switches the host under esbuild', async () => {
    const options = { absWorkingDir: project.folder, entryPoints: ['main.mjs'], outdir: 'esbuild' }
    await esbuild.build({ ...options, bundle: true, alias: resolve.alias })
    await assertSwitched('esbuild/main.js')
  })

  test('switches the host under Jest', async () => {
    project.write('jest.config.json', files['jest.config.json'])
    await assertPassesJest(project)
  })

  test("gives TypeScript Mortise's types", async () => {
    await assert.doesNotReject(checkTypes(project, JSON.parse(files['tsconfig.paths.json']).compilerOptions))
  })
})

const yarn1 = () => tool('yarn/bin/yarn.js')
const yarn4 = () => tool('@yarnpkg/cli-dist/bin/yarn.js')
const pnpm = () => tool('pnpm/bin/pnpm.cjs')

/**
 * For each package manager: its file on the page, how it installs, and how it runs Node if not directly.
 * Yarn and pnpm get a cache inside the project, so that the test leaves nothing behind and meets no stale tarball.
 */
const managers = {
  npm: { file: 'npm.json', install: (project) => project.run('npm', 'install', ...QUIET) },
  'Yarn 1': {
    file: 'yarn.json',
    install: (project, registry) =>
      project.run(yarn1(), 'install', '--registry', registry, '--cache-folder', '.cache'),
  },
  'Yarn 4': {
    file: 'yarn.json',
    install(project, registry) {
      const settings = {
        npmRegistryServer: registry,
        unsafeHttpWhitelist: [new URL(registry).hostname],
        globalFolder: '.cache',
        enableImmutableInstalls: false,
        enableTelemetry: false,
      }
      project.write('.yarnrc.yml', JSON.stringify(settings))
      return project.run(yarn4(), 'install')
    },
    node: () => [yarn4(), 'node'],
  },
  pnpm: {
    file: 'pnpm.json',
    install: (project) => project.run(pnpm(), 'install', '--store-dir', '.cache', '--cache-dir', '.cache'),
  },
}

for (const [name, { file, install, node = () => [process.execPath] }] of Object.entries(managers)) {
  describe(`an override in ${name}`, () => {
    /** Installs a project that has the page's fields, with `replacement` for both Remix packages. */
    async function installed(t, replacement) {
      const project = new Project()
      t.after(() => project.remove())
      const read = (part) => JSON.parse(files[part].replaceAll('file:remix-engine', replacement))
      await prepare(project, { ...read('dependencies.json'), ...read(file) })
      mkdirSync(join(project.folder, 'remix-engine'))
      for (const path of FOLDER) project.write(path, files[path])
      project.write('remix-engine/index.d.ts', files['remix-engine/index.js'])
      await install(project, (await project.run('npm', 'config', 'get', 'registry')).stdout.trim())
      return project
    }

    test("with the folder gives the Remix engine's defaults", async (t) => {
      const project = await installed(t, 'file:remix-engine')
      assert.deepEqual(await reportOf(project, ...node(), 'main.mjs'), SWITCHED)
      if (name !== 'npm') return
      await assert.doesNotReject(checkTypes(project))
      await assertPassesJest(project)
    })

    test("with the tarball gives Mortise's own, and its copies work together", async (t) => {
      const project = await installed(t, `file:${TARBALL}`)
      assert.deepEqual(await reportOf(project, ...node(), 'main.mjs'), {
        ...SWITCHED,
        beyondPermissions: 'DENIED',
      })
    })
  })
}
