import assert from 'node:assert/strict'
import { execFileSync } from 'node:child_process'
import { cpSync, existsSync } from 'node:fs'
import { join } from 'node:path'
import { after, before, describe, test } from 'node:test'
import { pathToFileURL } from 'node:url'
import { examplesOf, readPage, root } from '../docs/pages.js'
import { runInNode } from '../docs/run-node.js'
import { entriesWithoutPeers, Project, tarball, tool } from './project.js'

async function runFirstExample(project) {
  const { runs, files } = examplesOf(readPage('README.md'))
  const [example] = runs
  assert.equal(example.place, 'node')
  assert.notDeepEqual(example.prints, [])
  for (const [name, text] of Object.entries({ ...files, 'example.mjs': example.code }))
    project.write(name, text)
  await runInNode(project.folder, example)
}

/** Commits the checkout as it is now to a new repository, so that uncommitted work is tested too. */
async function commitCheckout(repository) {
  const args = ['ls-files', '-z', '--cached', '--others', '--exclude-standard']
  for (const file of execFileSync('git', args, { cwd: root, encoding: 'utf8' }).split('\0')) {
    if (file && existsSync(join(root, file))) cpSync(join(root, file), join(repository.folder, file))
  }
  const settings = ['user.name=Test', 'user.email=test@example.com', 'commit.gpgsign=false']
  await repository.run('git', 'init')
  await repository.run('git', 'add', '.')
  await repository.run('git', ...settings.flatMap((setting) => ['-c', setting]), 'commit', '-qm', 'Snapshot')
}

describe('installed from the tarball', () => {
  const project = new Project()
  before(() => project.install(tarball))
  after(() => project.remove())

  const printed = async (...args) => (await project.run(process.execPath, ...args)).stdout.trim()

  test("the README's first example runs", () => runFirstExample(project))

  test('Vue is not installed with it', () => {
    assert.equal(existsSync(join(project.folder, 'node_modules/vue')), false)
  })

  test('require gives a working engine, and the same classes as import', async () => {
    const program = `const { Engine } = require('mortise-engine')
      import('mortise-engine').then((imported) => console.log(new Engine() instanceof imported.Engine))`
    assert.equal(await printed('-e', program), 'true')
  })

  test('the CommonJS copy serves a loader that cannot require ES modules', async () => {
    const program = `for (const entry of ${JSON.stringify(entriesWithoutPeers)}) require(entry)
      console.log(new (require('mortise-engine').Engine)().snapshot().plugins.length, require.resolve('mortise-engine'))`
    assert.match(await printed('--no-experimental-require-module', '-e', program), /^0 .*cjs.index\.js$/)
  })

  test('importing every entry point without a DOM starts nothing, prints nothing and adds no global', async () => {
    const program = `const globals = () => Reflect.ownKeys(globalThis).map(String)
      const before = globals()
      WebAssembly.Module = WebAssembly.compile = WebAssembly.instantiate = undefined
      for (const entry of ${JSON.stringify(entriesWithoutPeers)}) await import(entry)
      console.log(globals().filter((name) => !before.includes(name)))`
    project.write('import.mjs', program)
    assert.deepEqual(await project.run(process.execPath, 'import.mjs'), { stdout: '[]\n', stderr: '' })
  })

  test('it runs under Jest with jsdom', async () => {
    project.copy('jest')
    const { stdout } = await project.run(
      tool('.bin/jest'),
      '--env=jsdom',
      '--json',
      '--no-cache',
      '--no-watchman',
    )
    assert.equal(JSON.parse(stdout).numPassedTests, 3)
  })
})

test("installed from git, the README's first example runs", async (t) => {
  const [repository, project] = [new Project(), new Project()]
  t.after(() => [repository, project].forEach((scratch) => scratch.remove()))
  await commitCheckout(repository)
  await project.install(`git+${pathToFileURL(repository.folder)}`)
  await runFirstExample(project)
})
