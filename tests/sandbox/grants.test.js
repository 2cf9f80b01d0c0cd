import assert from 'node:assert/strict'
import { execFileSync } from 'node:child_process'
import { it } from 'node:test'
import { parseGrant } from 'mortise-engine'
import { zip } from './support.js'

it('parseGrant gives the parts of each form of grant', () => {
  const forms = {
    'files.read': { right: 'call', plugin: 'files', key: 'read' },
    'files.*': { right: 'call', plugin: 'files' },
    'git.remote.add': { right: 'call', plugin: 'git', key: 'remote.add' },
    'git.remote.*': { right: 'call', plugin: 'git', prefix: 'remote.' },
    'on:café.ouvert:tôt': { right: 'listen', plugin: 'café', key: 'ouvert:tôt' },
    'on:*': { right: 'listen' },
    'activate:my.files': { right: 'activate', plugin: 'my.files' },
    'activate:*': { right: 'activate' },
    '*': { right: 'all' },
  }
  for (const [entry, parts] of Object.entries(forms)) assert.deepEqual(parseGrant(entry), parts)
})

it('parseGrant gives nothing for what the engine would refuse', () => {
  for (const entry of ['', 'files', 'files.re*', '*.read', 'on:files', 7, null, undefined, ['*']]) {
    assert.equal(parseGrant(entry), undefined, String(entry))
  }
})

it('a tool that imports only /sandbox can read a package’s permissions', () => {
  const tool = `
    import { readFileSync } from 'node:fs'
    import { inspectPackage } from 'mortise-engine/sandbox'
    console.log(...(await inspectPackage(readFileSync(0))).manifest.permissions)`
  const input = zip({ 'mortise.yml': 'id: a\nversion: 1\npermissions: files.read', 'main.js': '' })
  const options = { input, cwd: import.meta.dirname, encoding: 'utf8' }
  assert.equal(execFileSync(process.execPath, ['--input-type=module', '-e', tool], options), 'files.read\n')
})
