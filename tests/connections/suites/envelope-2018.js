import assert from 'node:assert/strict'
import { it } from './it.js'

/** A request, as JSON text. */
export const request = (id, key, type, ...value) =>
  JSON.stringify({ action: 'request', key, type, value, id })

/** Calls through the real client, and gives what its callback got. */
function call(guest, key, type, ...params) {
  return guest.run(
    ({ extension }, ...request) =>
      new Promise((resolve) =>
        extension.call(...request, (error, value) => resolve({ error: error ?? null, value })),
      ),
    key,
    type,
    params,
  )
}

export function envelope2018(rig) {
  /** Starts the real client from a bare declaration. */
  async function declare(title) {
    await rig.host.register('IframePlugin', { title, url: rig.url('/2018', title) })
    await rig.host.activate(title)
    return rig.arrival(title)
  }

  it('the real client, from a {title, url} declaration, gets one-element results and text errors', async () => {
    const guest = await declare('Old tool')
    assert.deepEqual(await call(guest, 'files', 'echo', 1, 'two'), { error: null, value: [[1, 'two']] })
    assert.deepEqual(await call(guest, 'files', 'note', 3), { error: null, value: [null] })
    assert.deepEqual(await rig.host.notes(), [['Old tool', 3]])
    assert.deepEqual(await call(guest, 'files', 'fail', 'Full'), { error: 'Full', value: [null] })
    assert.equal((await call(guest, 'udapp', 'runTx')).error, 'Endpoint udapp/runTx not present')
    assert.equal((await call(guest, 'files', 'secret')).error, 'Endpoint files/secret not present')
    assert.deepEqual([...new Set((await guest.inbox()).map((message) => typeof message))], ['string'])
    assert.equal(await rig.host.run(({ panel }) => panel.element.firstChild.id), 'plugin-Old tool')
  })

  it('the real client hears notifications', async () => {
    const guest = await declare('Old tool')
    await guest.run(({ extension }) =>
      extension.listen('txlistener', 'newTransaction', (value) => (self.heard = value)),
    )
    await rig.host.emit('txlistener', 'newTransaction', { hash: '0x1' })
    assert.deepEqual(await guest.until(() => self.heard), [{ hash: '0x1' }])
  })

  it('the real client keeps a config of its own, and sets its title', async () => {
    const [first, second] = [await declare('First'), await declare('Second')]
    assert.equal((await call(first, 'config', 'setConfig', 'a.json', '{}')).error, null)
    assert.deepEqual((await call(first, 'config', 'getConfig', 'a.json')).value, ['{}'])
    assert.deepEqual((await call(second, 'config', 'getConfig', 'a.json')).value, [null])
    await call(first, 'config', 'removeConfig', 'a.json')
    assert.deepEqual((await call(first, 'config', 'getConfig', 'a.json')).value, [null])

    await rig.host.hear('app', 'titleChanged')
    await call(first, 'app', 'updateTitle', 'Renamed')
    assert.deepEqual(await rig.host.heard(), [['First', 'Renamed']])
  })

  for (const [client, path] of Object.entries({
    published: '/webview',
    'late, published': '/late',
    Mortise: '/mortise',
  })) {
    it(`a {title, url} declaration of a page with a ${client} client gets the current envelope`, async () => {
      await rig.host.register('IframePlugin', { title: 'guest', url: rig.url(path) })
      await rig.host.activate()
      const guest = await rig.arrival()
      await rig.host.reconnected()
      await guest.hear('files', 'changed')
      await rig.host.emit('txlistener', 'newTransaction', 'for 2018 plugins')
      await rig.host.emit('files', 'changed', 1)
      assert.deepEqual(await guest.heard(), [[1]])
      assert.ok(!JSON.stringify(await guest.inbox()).includes('newTransaction'))
      assert.deepEqual(await rig.host.run(({ diagnostics }) => diagnostics), [])
    })
  }

  it('a declaration with no panel to go in is loaded out of sight', async () => {
    await rig.host.run(({ engine }) => engine.remove('sidePanel'))
    const guest = await declare('Old tool')
    assert.deepEqual((await call(guest, 'files', 'echo')).value, [[]])
    assert.equal(await rig.host.run(() => document.getElementById('plugin-Old tool').offsetHeight), 0)
  })

  for (const kind of ['bare frame', 'bare worker']) {
    it(`${kind}: is answered in the form that it used`, async () => {
      const guest = await rig.start(kind, { protocol: '2018' })
      await guest.post(request(0, 'files', 'echo', 'text'))
      const { error, ...response } = await guest.response(0)
      assert.equal(error ?? null, null)
      assert.deepEqual(response, { action: 'response', key: 'files', type: 'echo', id: 0, value: [['text']] })
      await guest.post(JSON.parse(request('b', 'files', 'echo', 'object')))
      assert.deepEqual((await guest.response('b')).value, [['object']])
      assert.deepEqual(
        (await guest.inbox()).map((message) => typeof message),
        ['string', 'object'],
      )
    })

    it(`${kind}: is detected when it speaks first`, async () => {
      await rig.register(kind)
      const activated = rig.host.activate()
      const guest = await rig.arrival()
      await guest.post(request(1, 'files', 'note', 'first words'))
      await activated
      assert.deepEqual((await guest.response(1)).value, [null])
      assert.deepEqual(await rig.host.notes(), [['guest', 'first words']])
      await rig.host.emit('txlistener', 'newTransaction', 5)
      assert.ok(await guest.until(({ inbox }) => inbox.at(-1).includes('newTransaction')))
    })
  }

  it('a request made while the page is still loading is answered', async () => {
    rig.site.files['/eager'] = `<script src="/2018.js"></script><script>
      new RemixExtension().call('files', 'echo', [1], (error, value) => (self.answer = value))
      </script><script type="module" src="/bare.js"></script>`
    await rig.host.register('IframePlugin', { title: 'guest', url: rig.url('/eager') })
    await rig.host.activate()
    assert.deepEqual(await (await rig.arrival()).until(() => self.answer), [[1]])
  })

  it('a request is under the same allowlist as any call', async () => {
    const guest = await rig.start('2018 client', { protocol: '2018', permissions: ['files.echo'] })
    assert.equal((await call(guest, 'files', 'echo')).error, null)
    assert.match((await call(guest, 'files', 'note')).error, /files\.note/)
    assert.deepEqual(await rig.host.notes(), [])
  })

  it('a malformed request with an id gets an error as text', async () => {
    const guest = await rig.start('bare frame', { protocol: '2018' })
    const malformed = [
      {},
      { key: 'files' },
      { key: 5, type: 'note' },
      { key: 'files', type: 'note', value: 'x' },
    ]
    await guest.post(...malformed.map((fields, id) => JSON.stringify({ action: 'request', id, ...fields })))
    for (const id of malformed.keys()) assert.match((await guest.response(id)).error, /\w/)
    await guest.post('{"action":', 'null', request(9, 'files', 'uncloneable'), request(10, 'files', 'echo'))
    assert.match((await guest.response(9)).error, /\w/)
    assert.deepEqual((await guest.response(10)).value, [[]])
    assert.deepEqual(await rig.host.notes(), [])
  })

  it('a call to a 2018 plugin, which serves none, is refused at once', async () => {
    await rig.start('bare frame', { protocol: '2018', methods: ['echo'] }, { queueTimeout: 120_000 })
    await assert.rejects(rig.host.call('guest', 'echo'), { code: 'NOT_EXPOSED' })
  })

  it('a 2018 page that reloads is served again', async () => {
    const before = await declare('guest')
    await before.run(() => void setTimeout(() => location.reload()))
    const after = await rig.arrival()
    assert.deepEqual((await call(after, 'files', 'echo', 1)).value, [[1]])
  })
}
