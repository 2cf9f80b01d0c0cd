import assert from 'node:assert/strict'
import { after, before, test } from 'node:test'
import { strToU8, zipSync } from 'fflate'
import { Project, tarball, tool } from './project.js'

const project = new Project()
before(async () => {
  await project.install(tarball)
  project.copy('runners')
  const main = strToU8('mortise.expose({ double: (number) => number * 2 })')
  project.write('sums.zip', zipSync({ 'mortise.yml': strToU8('id: sums\nversion: 1'), 'main.js': main }))
})
after(() => project.remove())

async function countPassed(...args) {
  return JSON.parse((await project.run(process.execPath, ...args)).stdout).numPassedTests
}

const jest = [tool('.bin/jest'), 'jest.spec.js', '--json', '--no-cache', '--no-watchman', '--transform={}']

test('the test host runs a client under Jest', async () => {
  assert.equal(await countPassed(...jest, '--testNamePattern=client'), 1)
})

test('it runs a script there too, once Jest may use import()', async () => {
  assert.equal(await countPassed('--experimental-vm-modules', ...jest), 3)
})

test('it runs them all under Vitest', async () => {
  assert.equal(
    await countPassed(tool('.bin/vitest'), 'run', 'vitest.spec.mjs', '--globals', '--reporter=json'),
    3,
  )
})
