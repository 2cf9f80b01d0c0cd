import assert from 'node:assert/strict'
import { test } from 'node:test'
import { jsonRpcTransports } from 'mortise-engine/contributions'
import { CancellationTokenSource, createMessageConnection } from 'vscode-jsonrpc/node'
import { until } from '../support/until.js'
import { createHost, endlessValue } from './support.js'

const contributes = { languageServers: [{ languages: ['notes'] }] }

/** A server that keeps what it is sent in `got`, and a client of `vscode-jsonrpc` that is joined to it. */
async function setUp(t, profile = { permissions: ['languages.read'] }) {
  const host = await createHost(t)
  const got = []
  const cancels = new Map()
  const methods = {
    async lsp(message) {
      got.push(message)
      const { id, method, params } = message
      const answer = (fields) => this.emit('lsp', { jsonrpc: '2.0', id, ...fields })
      if (method === 'initialize') answer({ result: { capabilities: {} } })
      if (method === 'echo') answer({ result: params })
      if (method === '$/cancelRequest') cancels.get(params.id)()
      if (method !== 'slow') return
      await new Promise((resolve) => cancels.set(id, resolve))
      answer({ error: { code: -32800, message: 'Cancelled' } })
    },
  }
  const server = host.add('notes', { ...profile, contributes }, methods)
  const channel = host.languages.connect('notes')
  const { reader, writer } = jsonRpcTransports(channel)
  const client = createMessageConnection(reader, writer)
  client.listen()
  const initialize = () => client.sendRequest('initialize', { rootUri: 'file:///' })
  return { ...host, got, server, channel, client, initialize }
}

test('files are matched to languages, and languages to servers, without starting any', async (t) => {
  const { add, languages, manager } = await createHost(t)
  const declared = [
    { id: 'ts', extensions: ['.ts'] },
    { id: 'types', extensions: ['.d.ts', '.json'], filenames: ['Typesfile'] },
  ]
  add('a', { permissions: [], contributes: { languages: declared, ...contributes } })
  add('editor', { contributes: { languages: { id: 'json', extensions: '.json' }, ...contributes } })
  assert.deepEqual(
    ['src/A.TS', 'a.d.ts', 'dir\\typesfile', 'a.json', 'a.txt'].map((path) => languages.languageOf(path)),
    ['ts', 'types', 'types', 'json', undefined],
  )
  assert.deepEqual(languages.serversFor('notes'), ['editor', 'a'])
  languages.connect('a')
  assert.throws(() => languages.connect('a'), /has a channel already/)
  assert.throws(() => languages.connect('config'), /declares contributes.languageServers/)
  assert.equal(await manager.isActive('a'), false)
})

test('a cancellation does not wait behind its request, even in a plugin that takes one call at a time', async (t) => {
  const { client, initialize, got } = await setUp(t)
  await initialize()
  const source = new CancellationTokenSource()
  const slow = client.sendRequest('slow', {}, source.token)
  await until(() => got.length === 2)
  source.cancel()
  await assert.rejects(slow, { code: -32800 })
})

test('a restarted server is initialised again and gets the open files, and the editor sees none of it', async (t) => {
  const { client, initialize, got, manager, diagnostics } = await setUp(t)
  await initialize()
  const range = { start: { line: 0, character: 0 }, end: { line: 0, character: 0 } }
  const change = (version, edit) =>
    client.sendNotification('textDocument/didChange', {
      textDocument: { uri: 'a', version },
      contentChanges: [edit],
    })
  await client.sendNotification('initialized', {})
  for (const uri of ['a', 'b'])
    await client.sendNotification('textDocument/didOpen', { textDocument: { uri, text: '' } })
  await client.sendNotification('textDocument/didClose', { textDocument: { uri: 'b' } })
  await change(2, { range, text: 'lost' })
  await change(3, { text: 'whole' })
  await change(4, { range, text: 'the ' })
  const cut = assert.rejects(client.sendRequest('slow', {}), /has stopped/)
  await until(() => got.at(-1).method === 'slow')
  await manager.deactivatePlugin('notes')
  await cut

  const again = [
    ['initialize', { rootUri: 'file:///' }],
    ['initialized', {}],
    ['textDocument/didOpen', { textDocument: { uri: 'a', text: '' } }],
    [
      'textDocument/didChange',
      {
        textDocument: { uri: 'a', version: 4 },
        contentChanges: [{ text: 'whole' }, { range, text: 'the ' }],
      },
    ],
  ]
  const taken = () => got.splice(0).map(({ method, params }) => [method, params])
  taken()
  assert.deepEqual(await client.sendRequest('echo', { n: 1 }), { n: 1 })
  assert.deepEqual(taken(), [...again, ['echo', { n: 1 }]])

  await manager.deactivatePlugin('notes')
  await manager.activatePlugin('notes')
  await until(() => got.length === again.length)
  assert.deepEqual(taken(), again)
  assert.deepEqual(diagnostics, [])
})

for (const [permissions, applied] of [
  [undefined, false],
  [['languages.read'], false],
  [['languages.read', 'languages.applyEdit'], true],
]) {
  test(`workspace/applyEdit is ${applied ? 'passed on' : 'refused'} with the permissions ${permissions}`, async (t) => {
    const { client, initialize, server, got, diagnostics } = await setUp(t, { permissions })
    let edits = 0
    client.onRequest('workspace/applyEdit', () => ({ applied: ++edits > 0 }))
    await initialize()
    server.emit('lsp', { jsonrpc: '2.0', id: 1, method: ['workspace/applyEdit'], params: {} })
    server.emit('lsp', '{ "jsonrpc": "2.0", "id": 2, "method": "workspace\\/applyEdit", "params": {} }')
    const { result } = await until(() => got.find(({ id }) => id === 2))
    assert.deepEqual([result.applied, edits], [applied, Number(applied)])
    assert.deepEqual(
      diagnostics.map(({ code }) => code),
      applied ? ['BAD_MESSAGE'] : ['BAD_MESSAGE', 'DENIED'],
    )
  })
}

test('a server without the grant to read is not started, and one that loses it hears no more', async (t) => {
  const { client, initialize, manager, got } = await setUp(t, { permissions: [] })
  await assert.rejects(initialize(), /do not list "languages.read"/)
  assert.equal(await manager.isActive('notes'), false)
  await manager.updateProfile({ name: 'notes', permissions: ['languages.read'] })
  await initialize()
  await manager.updateProfile({ name: 'notes', permissions: [] })
  await assert.rejects(client.sendRequest('echo', {}), /do not list "languages.read"/)
  assert.equal(got.length, 1)
})

test('an answer that could never be written out fails its request, and the server goes on', async (t) => {
  const { client, initialize } = await setUp(t)
  await initialize()
  await assert.rejects(client.sendRequest('echo', { value: endlessValue() }), /too large to be written out/)
  assert.deepEqual(await client.sendRequest('echo', { n: 1 }), { n: 1 })
})

test('closing a channel stops its server, tells the client, and frees the name', async (t) => {
  const { client, initialize, channel, manager, languages } = await setUp(t)
  await initialize()
  const closed = new Promise((resolve) => client.onClose(resolve))
  await channel.close()
  await closed
  assert.equal(await manager.isActive('notes'), false)
  assert.throws(() => channel.send({ jsonrpc: '2.0', method: 'exit' }), { code: 'DISCONNECTED' })
  assert.notEqual(languages.connect('notes'), channel)
})
