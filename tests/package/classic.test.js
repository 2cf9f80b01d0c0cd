// Programs for typhonjs-plugin-manager take what `require` gives for the class, whatever loads them.
import assert from 'node:assert/strict'
import { createRequire } from 'node:module'
import { join } from 'node:path'
import { after, before, test } from 'node:test'
import { pathToFileURL } from 'node:url'
import { promisify } from 'node:util'
import * as esbuild from 'esbuild'
import { root } from '../docs/pages.js'
import { Project, tarball, tool } from './project.js'

const project = new Project()
const at = (path) => join(project.folder, path)

before(async () => {
  project.copy('classic')
  await project.install(tarball)
})
after(() => project.remove())

async function assertRuns(...args) {
  assert.deepEqual(await project.run(process.execPath, ...args), { stdout: '3 3 3\n', stderr: '' })
}

test('in Node, where it is the class that import gives', async () => {
  await assertRuns('main.cjs')
  const program = `const required = require('mortise-engine/modules/classic')
    import('mortise-engine/modules/classic').then((imported) => console.log(imported.default === required))`
  assert.equal((await project.run(process.execPath, '-e', program)).stdout, 'true\n')
})

test('in a Node that cannot require ES modules', () =>
  assertRuns('--no-experimental-require-module', 'main.cjs'))

test('under Jest', async () => {
  const { stdout } = await project.run(tool('.bin/jest'), '--json', '--no-cache', '--no-watchman')
  assert.equal(JSON.parse(stdout).numPassedTests, 1)
})

test('bundled by esbuild', async () => {
  await esbuild.build({ entryPoints: [at('main.cjs')], bundle: true, outfile: at('esbuild.cjs') })
  await assertRuns('esbuild.cjs')
})

test('bundled by webpack', async () => {
  const webpack = promisify(createRequire(import.meta.url)(tool('webpack')))
  const stats = await webpack({
    mode: 'production',
    optimization: { minimize: false },
    performance: false,
    entry: at('main.cjs'),
    output: { path: project.folder, filename: 'webpack.cjs' },
  })
  assert.equal(stats.toString('errors-warnings'), 'webpack compiled successfully')
  await assertRuns('webpack.cjs')
})

test('bundled by Vite', async () => {
  const { build } = await import(pathToFileURL(tool('vite/dist/node/index.js')))
  const lib = { entry: 'main.cjs', formats: ['es'], fileName: 'main' }
  await build({ root: project.folder, logLevel: 'error', build: { outDir: 'vite', lib } })
  await assertRuns('vite/main.mjs')
})

test('TypeScript knows each spelling in a CommonJS file', async () => {
  const flags = ['--strict', '--noEmit', '--skipDefaultLibCheck', '--module', 'node16', '--target', 'es2022']
  assert.equal((await project.run(join(root, 'node_modules/.bin/tsc'), ...flags, 'types.cts')).stdout, '')
})
