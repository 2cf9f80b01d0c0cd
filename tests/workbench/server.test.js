import assert from 'node:assert/strict'
import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { get } from 'node:http'
import { after, before, test } from 'node:test'
import { fileURLToPath } from 'node:url'
import { WebSocket } from 'ws'
import { serve, until } from '../support/index.js'

let busy, child, port
let output = ''

before(async () => {
  busy = await serve()
  const script = fileURLToPath(new URL('../../www/serve.js', import.meta.url))
  child = spawn(process.execPath, [script, '--port', busy.port], { stdio: ['ignore', 'pipe', 'inherit'] })
  child.stdout.on('data', (text) => (output += text))
  port = await until(() => output.match(/Workbench +http:\/\/localhost:(\d+)/)?.[1])
})

after(() => {
  child.kill()
  busy.close()
})

async function statusOf(host, path) {
  const [response] = await once(
    get({ host: '127.0.0.1', port, path, headers: { host: `${host}:${port}` } }),
    'response',
  )
  return response.resume().statusCode
}

test('a busy port is passed over, and the address that is printed serves the workbench', async () => {
  assert.match(output, new RegExp(`Port ${busy.port} is busy`))
  assert.match(await (await fetch(`http://localhost:${port}/`)).text(), /<title>Mortise workbench/)
})

test('the examples are served on the second origin alone, and nothing beside them is', async () => {
  assert.equal(await statusOf('127.0.0.1', '/sizes/'), 200)
  assert.equal(await statusOf('localhost', '/sizes/'), 404)
  assert.equal(await statusOf('127.0.0.1', '/main.js'), 404)
  assert.equal(await statusOf('127.0.0.1', '/..%2ftsconfig.json'), 404)
  assert.equal(await statusOf('elsewhere.example', '/'), 421)
})

test('only the workbench may open a socket', async () => {
  const open = (origin) => new WebSocket(`ws://127.0.0.1:${port}/changes`, { origin })
  await assert.rejects(once(open('http://elsewhere.example'), 'open'), /socket hang up/)
  const socket = open(`http://localhost:${port}`)
  await once(socket, 'open')
  socket.close()
})
