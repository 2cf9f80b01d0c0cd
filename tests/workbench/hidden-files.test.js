import assert from 'node:assert/strict'
import { once } from 'node:events'
import { mkdir, mkdtemp, rm, symlink, writeFile } from 'node:fs/promises'
import { tmpdir } from 'node:os'
import { dirname, join } from 'node:path'
import { after, before, test } from 'node:test'
import { unzipSync } from 'fflate'
import { WebSocket } from 'ws'
import { startWorkbench } from '../../www/server/start.js'

const FILES = {
  'outside/secret.txt': 'secret',
  'outside/plugin.json': '{}',
  'outside/mortise.yml': '',
  'outside/server.js': 'export default (socket) => socket.close(1000)',
  '.served/.env': 'secret',
  '.served/.old/plugin.json': '{}',
  '.served/.old/mortise.yml': '',
  '.served/a/.git/config': 'secret',
  '.served/a/plugin.json': '{}',
  '.served/a/mortise.yml': '',
  '.served/a/lib/open.txt': 'open',
}
const LINKS = {
  examples: '.served',
  '.served/linked': 'outside',
  '.served/a/folder': 'outside',
  '.served/a/file.txt': 'outside/secret.txt',
  '.served/a/env.txt': '.served/.env',
  '.served/a/same.txt': '.served/a/lib/open.txt',
}

let root, server

before(async () => {
  root = await mkdtemp(join(tmpdir(), 'mortise-served-'))
  for (const [path, text] of Object.entries(FILES)) {
    await mkdir(dirname(join(root, path)), { recursive: true })
    await writeFile(join(root, path), text)
  }
  for (const [path, target] of Object.entries(LINKS)) await symlink(join(root, target), join(root, path))
  server = await startWorkbench({ port: 0, examples: join(root, 'examples') })
})

after(async () => {
  await server.close()
  await rm(root, { recursive: true })
})

test('a file is served through a link that stays in the folder, wherever the folder itself is', async () => {
  for (const path of ['/a/lib/open.txt', '/a/same.txt']) {
    assert.equal(await (await fetch(server.pluginOrigin + path)).text(), 'open')
  }
})

test('no dot file is served, and nothing behind a link that leads out', async () => {
  const dotted = ['/.env', '/%2eenv', '/a/.git/config', '/a/env.txt']
  for (const path of [...dotted, '/a/file.txt', '/a/folder/secret.txt', '/linked/secret.txt']) {
    assert.equal((await fetch(server.pluginOrigin + path)).status, 404, path)
  }
})

test('nor is any of them listed or zipped', async () => {
  const { examples, packages } = await (await fetch(`${server.origin}/examples.json`)).json()
  assert.deepEqual([examples.map(({ name }) => name), packages], [['a'], ['a']])
  const zip = await (await fetch(`${server.origin}/a.zip`)).arrayBuffer()
  assert.deepEqual(Object.keys(unzipSync(new Uint8Array(zip))).toSorted(), [
    'lib/open.txt',
    'mortise.yml',
    'plugin.json',
    'same.txt',
  ])
  for (const path of ['/.old.zip', '/linked.zip'])
    assert.equal((await fetch(server.origin + path)).status, 404)
})

test('nor run for a socket, whose path reaches the terminal without its control characters', async (t) => {
  const printed = t.mock.method(console, 'error', () => {})
  for (const path of ['/linked/server.js', '/%1b[2J']) {
    const socket = new WebSocket(`ws://127.0.0.1:${server.port}${path}`, { origin: server.origin })
    assert.equal((await once(socket, 'close'))[0], 1011)
  }
  assert.match(printed.mock.calls[1].arguments[0], /No example has the file \/\ufffd\[2J/)
})
