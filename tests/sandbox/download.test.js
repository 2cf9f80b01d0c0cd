import assert from 'node:assert/strict'
import { createRequire } from 'node:module'
import { it } from 'node:test'
import { build } from 'esbuild'
import { PATIENT, zip } from './support.js'

/** The source files in a host's bundle: those that it loads at once, and all of them. */
async function filesOf(contents) {
  const stdin = { contents, resolveDir: import.meta.dirname }
  const options = {
    bundle: true,
    splitting: true,
    format: 'esm',
    outdir: 'out',
    write: false,
    metafile: true,
  }
  const { outputs } = (await build({ stdin, ...options })).metafile
  const eager = (name) => [
    ...Object.keys(outputs[name].inputs),
    ...outputs[name].imports
      .filter(({ kind }) => kind === 'import-statement')
      .flatMap(({ path }) => eager(path)),
  ]
  const entry = Object.keys(outputs).find((name) => name.endsWith('stdin.js'))
  return { first: eager(entry), all: Object.values(outputs).flatMap(({ inputs }) => Object.keys(inputs)) }
}

const HEAVY = [
  /embedded\/wasm/,
  /embedded\/worker/,
  /embedded\/machine/,
  /@zip\.js/,
  /\/yaml\//,
  /@floating-ui/,
  /\/semver\//,
]
const heavyIn = (files) => HEAVY.filter((pattern) => files.some((file) => pattern.test(file)))

it('a host that does not import /sandbox bundles none of it', async () => {
  const { all } = await filesOf(`export * from 'mortise-engine'; export * from 'mortise-engine/services'`)
  assert.deepEqual(
    all.filter((file) => file.includes('pkg/sandbox/')),
    [],
  )
  assert.deepEqual(heavyIn(all), [])
})

it('a host that does loads QuickJS and the readers only on first use', async () => {
  const { first, all } = await filesOf(`export * from 'mortise-engine/sandbox'`)
  assert.deepEqual(heavyIn(first), [])
  assert.deepEqual(heavyIn(all), HEAVY)
})

it('the CommonJS copy finds what it loads on first use', async (t) => {
  const require = createRequire(import.meta.resolve('mortise-engine/package.json'))
  const { Engine, PluginManager } = require('./pkg/cjs/index.js')
  const { PackageManager } = require('./pkg/cjs/sandbox/index.js')
  const engine = new Engine()
  t.after(() => engine.dispose())
  engine.register(new PluginManager())
  const lines = []
  for (const thread of ['worker', 'host']) {
    const packages = new PackageManager(engine, {
      thread,
      limits: PATIENT,
      consent: () => true,
      onLog: ({ text }) => lines.push(text),
    })
    await packages.install(
      zip({ 'mortise.yml': `id: ${thread}\nversion: 1`, 'main.js': 'console.log(mortise.name)' }),
    )
  }
  assert.deepEqual(lines, ['worker', 'host'])
})
