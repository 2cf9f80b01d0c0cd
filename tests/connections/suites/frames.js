import assert from 'node:assert/strict'
import { until } from '../../support/index.js'
import { request } from './envelope-2018.js'
import { it } from './it.js'

/** Longer than a test may take: a lost call must not be left to time out. */
const patient = { queueTimeout: 600_000 }

export function frames(rig) {
  const changes = {
    reloads: (guest) => guest.run(() => void setTimeout(() => location.reload())),
    'is moved': () => rig.host.run(({ panel }) => panel.element.append(panel.views.get('guest'))),
  }

  const navigate = (guest, url) => guest.run((_, url) => void setTimeout(() => location.assign(url)), url)

  for (const [change, apply] of Object.entries(changes)) {
    for (const isolate of [false, true]) {
      const frame = isolate ? 'an opaque frame' : 'a frame'
      it(`${frame} that ${change} in mid-call: the call rejects, it reconnects, events come once`, async () => {
        let guest = await rig.start('plugin-webview', {}, { ...patient, isolate })
        await guest.hear('files', 'changed')
        await guest.hear('files', 'forgotten')
        for (let round = 0; round < 2; round++) {
          const { rejected } = await rig.hang(guest, 'DISCONNECTED')
          await apply(guest)
          await rejected
          guest = await rig.arrival()
          await rig.host.reconnected()
          await guest.hear('files', 'changed')
        }
        await rig.host.emit('files', 'forgotten', 'for an earlier page')
        await rig.host.emit('files', 'changed', 'once')
        assert.deepEqual(await guest.heard(), [['once']])
        assert.equal((await guest.received('notification')).length, 1)
      })
    }
  }

  it('what a reloaded page subscribes to as it loads is kept', async () => {
    await changes.reloads(await rig.start('plugin-iframe'))
    const guest = await rig.arrival()
    await guest.until(() => document.readyState === 'complete')
    await rig.host.reconnected()
    await rig.host.emit('theme', 'themeChanged', { quality: 'light', url: `${rig.site.origin}/theme.css` })
    assert.ok(await guest.until(() => document.documentElement.style.getPropertyValue('--theme') === 'light'))
  })

  it('the answer to a call of the old page does not reach the new one, whose ids start again', async () => {
    const before = await rig.start('plugin-webview')
    await before.post({ action: 'request', name: 'other', key: 'hold', payload: [], id: 500 })
    await rig.host.until(({ other }) => other.held.length)
    await changes.reloads(before)
    const after = await rig.arrival()
    await rig.host.reconnected()
    await rig.host.run(({ other }) => other.held[0]('stale'))
    await after.heard()
    assert.deepEqual(
      (await after.received('response')).filter(({ id }) => id === 500),
      [],
    )
  })

  it('a reload withdraws the prompt of the old page, and raises none for its queued calls', async () => {
    const before = await rig.start('plugin-webview')
    await rig.host.run((scope) => {
      const { manager, files } = scope
      scope.prompts = []
      manager.canCall = () => new Promise((answer) => scope.prompts.push(answer))
      files.hold = async () =>
        files.held.push(await files.askUserPermission('hold').catch(({ code }) => code))
    })
    const hold = (id) => ({ action: 'request', name: 'files', key: 'hold', payload: [], id })
    await before.post(hold(500), hold(501))
    await rig.host.until(({ engine, prompts }) => prompts.length && engine.snapshot().pending.length === 3)
    await changes.reloads(before)
    await rig.host.until(({ files }) => files.held.length === 2)
    const outcome = await rig.host.run(({ files, prompts }) => [files.held, prompts.length])
    assert.deepEqual(outcome, [['CANCELED', 'CANCELED'], 1])
  })

  it('a frame that reloads into a page that listens late reconnects', async () => {
    await changes.reloads(await rig.start('late frame'))
    const guest = await rig.arrival()
    await guest.until(({ client }) => client.isLoaded)
    await guest.hear('files', 'changed')
    await rig.host.emit('files', 'changed', 1)
    assert.deepEqual(await guest.heard(), [[1]])
    assert.deepEqual(await rig.host.call('guest', 'echo', 1), [1])
  })

  it('a change of the fragment is no reload', async () => {
    const guest = await rig.start('plugin-webview')
    await guest.hear('files', 'changed')
    await guest.run(() => {
      location.hash = 'settings'
      return new Promise((resolve) => addEventListener('hashchange', () => resolve()))
    })
    await rig.host.emit('files', 'changed', 1)
    assert.deepEqual(await guest.heard(), [[1]])
  })

  it('a slow image, which delays the load event, does not undo the connection', async () => {
    let image
    rig.site.files['/slow.png'] = (_, response) => (image = response)
    rig.site.files['/slow'] = '<script type="module" src="/webview.js"></script><img src="/slow.png">'
    await rig.host.register('IframePlugin', { name: 'guest', url: rig.url('/slow'), location: 'sidePanel' })
    await rig.host.activate()
    const guest = await rig.arrival()
    await guest.hear('files', 'changed')
    await rig.host.run((scope) => {
      scope.loaded = new Promise((resolve) =>
        scope.panel.views.get('guest').addEventListener('load', () => resolve()),
      )
    })
    await until(() => image)
    image.end()
    await rig.host.run(({ loaded }) => loaded)
    assert.deepEqual(await rig.host.call('guest', 'echo', 1), [1])
    await rig.host.emit('files', 'changed', 1)
    assert.deepEqual(await guest.heard(), [[1]])
  })

  it('a frame that navigates to another origin gets nothing and is not heard, until it is back', async () => {
    const guest = await rig.start('plugin-webview', {}, patient)
    await guest.hear('files', 'changed')
    const { rejected } = await rig.hang(guest, 'DISCONNECTED')
    await navigate(guest, rig.url('/bare', 'stranger', rig.site.origin))
    const stranger = await rig.arrival('stranger')
    await rig.host.emit('files', 'changed', 'secret')
    await rejected
    const waiting = rig.host.call('guest', 'echo', 'secret')
    await stranger.post(
      { action: 'request', key: 'handshake', id: -1 },
      { action: 'request', name: 'files', key: 'note', payload: [], id: 1 },
      request(2, 'files', 'note'),
    )
    await flush(stranger)
    assert.deepEqual(await stranger.inbox(), ['flushed'])
    assert.deepEqual(await rig.host.notes(), [])
    await navigate(stranger, rig.url('/webview'))
    assert.deepEqual(await waiting, ['secret'])
  })

  it('a frame that stays away is given up at the deadline, and its calls then reject at once', async () => {
    const guest = await rig.start('plugin-webview', {}, patient)
    await rig.host.run(({ guests }) => guests.guest.setOptions({ connectTimeout: 200 }))
    await navigate(guest, `${rig.site.origin}/blank`)
    await rig.host.diagnostic('DISCONNECTED')
    assert.equal((await rig.host.row()).connection, 'lost')
    await assert.rejects(rig.host.call('guest', 'echo'), { code: 'DISCONNECTED' })
  })

  const redirect = (to) => `${rig.site.otherOrigin}/redirect?${new URLSearchParams({ to })}`

  /** A page on another origin than the guest's. `visits` counts the requests for it. */
  function elsewhere() {
    const page = { url: `${rig.site.origin}/elsewhere`, visits: 0 }
    rig.site.files['/elsewhere'] = (_, response) => response.end(String(++page.visits))
    return page
  }

  // Its messages could not be told from a stranger's, so it must never get there.
  for (const [how, route] of Object.entries({ directly: (url) => url, 'by a redirect': redirect })) {
    it(`an opaque frame cannot go to another origin ${how}, before or after a move`, async () => {
      const page = elsewhere()
      await rig.register('plugin-webview', {}, { ...patient, isolate: true })
      await rig.host.activate()
      for (let round = 0; round < 2; round++) {
        const guest = await rig.arrival()
        await rig.host.reconnected()
        await rig.host.run((scope) => {
          const fence = scope.panel.views.get('guest').contentDocument
          scope.blocked = false
          fence.addEventListener('securitypolicyviolation', () => (scope.blocked = true))
        })
        await navigate(guest, route(page.url))
        await rig.host.until(({ blocked }) => blocked)
        await changes['is moved']()
      }
      assert.equal(page.visits, 0)
    })
  }

  it('an opaque frame whose address redirects to another origin does not connect', async () => {
    const page = elsewhere()
    const profile = { name: 'guest', url: redirect(page.url), location: 'sidePanel' }
    await rig.host.register('IframePlugin', profile, { isolate: true, connectTimeout: 700 })
    await assert.rejects(rig.host.activate(), { code: 'CONNECT_FAILED' })
    assert.deepEqual([page.visits, await rig.host.frames()], [0, []])
  })

  it('an opaque frame may go to another page of its own origin', async () => {
    await navigate(await rig.start('plugin-webview', {}, { isolate: true }), rig.url('/iframe'))
    const guest = await rig.arrival()
    await guest.until(({ client }) => client.isLoaded)
    assert.deepEqual(await guest.call('files', 'echo', 1), [1])
  })

  it('a 2018 frame that navigates to another origin gets nothing, and is not heard', async () => {
    const guest = await rig.start('bare frame', { protocol: '2018' })
    await navigate(guest, rig.url('/bare', 'stranger', rig.site.origin))
    const stranger = await rig.arrival('stranger')
    await rig.host.emit('txlistener', 'newTransaction', 'secret')
    await stranger.post(request(1, 'files', 'note'))
    await flush(stranger)
    assert.deepEqual(await stranger.inbox(), ['flushed'])
    assert.deepEqual(await rig.host.notes(), [])
  })

  it('a page that redirects to another origin does not connect', async () => {
    const url = redirect(`${rig.site.origin}/webview`)
    await rig.host.register(
      'IframePlugin',
      { name: 'guest', url, location: 'sidePanel' },
      { connectTimeout: 700 },
    )
    await assert.rejects(rig.host.activate(), { code: 'CONNECT_FAILED' })
  })

  it('a call to a frame that was taken out of the page rejects at once', async () => {
    await rig.start('plugin-webview', {}, patient)
    await rig.host.run(({ panel }) => panel.views.get('guest').remove())
    await assert.rejects(rig.host.call('guest', 'echo'), { code: 'DISCONNECTED' })
  })

  /** A round trip between the frame and the host's window, behind all that either has sent so far. */
  async function flush(frame) {
    await rig.host.run(() => {
      addEventListener('message', function listener({ data, source }) {
        if (data !== 'flush') return
        removeEventListener('message', listener)
        source.postMessage('flushed', '*')
      })
    })
    await frame.post('flush')
    await frame.until(({ inbox }) => inbox.includes('flushed'))
  }
}
