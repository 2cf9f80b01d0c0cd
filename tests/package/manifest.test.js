import assert from 'node:assert/strict'
import { join } from 'node:path'
import { after, test } from 'node:test'
import { root } from '../docs/pages.js'
import { browserEntries, entries, exportAll, manifest, Project, tarball, tool } from './project.js'

const project = new Project()
after(() => project.remove())

test('publint finds no error and no warning', async () => {
  const { stdout } = await project.run(tool('.bin/publint'), 'run', tarball, '--strict', '--level=warning')
  assert.match(stdout, /All good/)
})

test('the types are right under every module resolution of TypeScript', async () => {
  const paths = entries.map((entry) => entry.replace(manifest.name, '.'))
  const { stdout } = await project.run(
    tool('.bin/attw'),
    tarball,
    '--no-definitely-typed',
    '--entrypoints',
    ...paths,
  )
  assert.match(stdout, /No problems found/)
})

test('the declarations compile in a strict project that checks its libraries', async () => {
  await project.install(tarball)
  project.addVue()
  for (const [chosen, types] of [
    [browserEntries, []],
    [entries, ['node']],
  ]) {
    project.write('all.mts', exportAll(chosen))
    const compilerOptions = {
      strict: true,
      noEmit: true,
      module: 'nodenext',
      target: 'es2022',
      skipDefaultLibCheck: true,
      types,
      typeRoots: [join(root, 'node_modules/@types')],
    }
    project.write('tsconfig.json', JSON.stringify({ compilerOptions }))
    assert.equal((await project.run(join(root, 'node_modules/.bin/tsc'))).stdout, '')
  }
})
