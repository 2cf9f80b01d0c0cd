import assert from 'node:assert/strict'
import { html } from '../../support/index.js'
import { it } from './it.js'

const patient = { queueTimeout: 600_000 }

export function following(rig) {
  async function assertHears(guest) {
    await rig.host.reconnected()
    await rig.host.emit('files', 'changed', 'after')
    assert.deepEqual(await guest.heard(), [['after']])
  }

  for (const kind of ['mortise client', 'plugin-webview']) {
    it(`${kind}: going back in the frame’s history keeps its events and its call`, async () => {
      // In WebKit, going back does nothing once the page's history has an entry of a frame that is gone.
      await rig.openHost('/host')
      const guest = await rig.start(kind, {}, patient)
      await guest.hear('files', 'changed')
      await guest.run(({ client }) => {
        client.text = () => new Promise((resolve) => (client.finish = resolve))
      })
      const call = rig.host.call('guest', 'text')
      await guest.until(({ client }) => !!client.finish)
      await guest.run(() => {
        history.pushState(null, '', '#details')
        history.back()
        return new Promise((resolve) => addEventListener('popstate', () => resolve()))
      })
      // Only Chromium fires it for that.
      await rig.host.run(({ panel }) => panel.views.get('guest').dispatchEvent(new Event('load')))
      await guest.run(({ client }) => client.finish('done'))
      assert.equal(await call, 'done')
      await assertHears(guest)
      assert.deepEqual(await rig.host.run(({ diagnostics }) => diagnostics), [])
    })

    it(`${kind}: a frame that is taken out of the page fails its call, and works when it is back`, async () => {
      const { rejected } = await rig.hang(await rig.start(kind, {}, patient), 'DISCONNECTED')
      await rig.host.run(({ panel }) => panel.element.remove())
      await rejected
      assert.match((await rig.host.diagnostic('DISCONNECTED')).message, /taken out of the page/)
      await rig.host.run(({ panel }) => document.body.append(panel.element))
      await rig.host.reconnected()
    })

    for (const isolate of [false, true]) {
      it(`${kind}: a frame works in a second window${isolate ? ', isolated' : ''}`, async () => {
        const { rejected } = await rig.hang(
          await rig.start(kind, {}, { ...patient, isolate }),
          'DISCONNECTED',
        )
        // A frame of the host's origin is a second window too, and needs no gesture to open.
        await rig.host.run(async ({ panel }) => {
          const holder = Object.assign(document.createElement('iframe'), { src: '/blank' })
          await new Promise((onload) => document.body.append(Object.assign(holder, { onload })))
          holder.contentDocument.body.append(panel.views.get('guest'))
        })
        await rejected
        const guest = await rig.arrival()
        await rig.host.reconnected()
        await guest.hear('files', 'changed')
        await assertHears(guest)
      })
    }
  }

  it('a frame that comes to its page by way of a sign-in page hears events', async () => {
    const next = JSON.stringify(rig.url('/mortise'))
    rig.site.files['/sign-in'] = html(
      `<script>onload = () => setTimeout(() => location.assign(${next}), 100)</script>`,
    )
    await rig.host.register('IframePlugin', {
      name: 'guest',
      url: `${rig.site.otherOrigin}/sign-in`,
      location: 'sidePanel',
    })
    await rig.host.activate()
    const guest = await rig.arrival()
    await guest.hear('files', 'changed')
    await assertHears(guest)
  })

  it('a second client in the page takes over, and the first one’s call settles', async () => {
    const guest = await rig.start('mortise client', {}, patient)
    const outcomes = await guest.run(async (scope) => {
      const first = scope.client.call('other', 'hold').catch(({ code }) => code)
      scope.client = scope.startClient()
      return [await first, await scope.client.call('files', 'echo', 1)]
    })
    assert.deepEqual(outcomes, ['DISCONNECTED', [1]])
    await guest.hear('files', 'changed')
    await assertHears(guest)
  })

  it('an isolated page that gives its window a name connects', async () => {
    rig.site.files['/named'] = html(
      `<script>name = 'my-app'</script><script type="module" src="/mortise.js"></script>`,
    )
    await rig.host.register(
      'IframePlugin',
      { name: 'guest', url: rig.url('/named'), location: 'sidePanel' },
      { isolate: true },
    )
    assert.deepEqual(await rig.host.call('guest', 'echo', 1), [1])
  })

  it('with requirePeer off, a page with no client stays, and an absent daemon stops nothing', async () => {
    const states = await rig.host.run(
      async ({ mortise }, page, socket) => {
        const [engine, manager] = [new mortise.Engine({ requirePeer: false }), new mortise.PluginManager()]
        const told = []
        engine.onDiagnostic(({ code, plugin }) => told.push(`${code} ${plugin}`))
        const daemon = new mortise.WebsocketPlugin({ name: 'daemon', url: socket })
        engine.register([
          manager,
          daemon,
          new mortise.IframePlugin({ name: 'page', url: page }, { connectTimeout: 300 }),
        ])
        await manager.activatePlugin(['daemon', 'page'])
        const found = [
          manager.actives.length,
          !!document.getElementById('plugin-page'),
          told.includes('CONNECT_FAILED page'),
        ]
        await engine.dispose()
        return found
      },
      `${rig.site.otherOrigin}/blank`,
      `${rig.site.otherOrigin.replace('http', 'ws')}/no-daemon`,
    )
    assert.deepEqual(states, [3, true, true])
  })

  it('with requirePeer off, a socket that a subclass leaves open is closed, and never shows as lost', async () => {
    await rig.register('plugin-ws', { name: 'unused' })
    await rig.host.run(async (scope, url) => {
      const { Engine, PluginManager, WebsocketPlugin } = scope.mortise
      const manager = new PluginManager()
      scope.daemon = Object.assign(new WebsocketPlugin({ name: 'daemon', url, methods: ['echo'] }), {
        deactivate() {},
      })
      new Engine({ requirePeer: false }).register([manager, scope.daemon])
      await manager.activatePlugin('daemon')
      await manager.call('daemon', 'echo')
      const closed = new Promise((resolve) => scope.daemon.socket.addEventListener('close', resolve))
      await manager.deactivatePlugin('daemon')
      await closed
    }, rig.peer.url)
    assert.equal(await rig.host.run(({ daemon }) => daemon.socket.readyState === WebSocket.CLOSING), true)
  })

  it('a socket that has gone silent is noticed, and dialled again', async () => {
    const guest = await rig.start('plugin-ws', {}, { unresponsiveTimeout: 200, reconnectDelay: 10 })
    await guest.run(({ socket }) => socket.pause())
    await rig.host.diagnostic('UNRESPONSIVE')
    await rig.arrival()
    await rig.host.reconnected()
  })
}
