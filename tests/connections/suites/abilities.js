import assert from 'node:assert/strict'
import { html } from '../../support/index.js'
import { it } from './it.js'

export function abilities(rig) {
  const attributes = () =>
    rig.host.run(({ guests: { guest } }) => [
      guest.iframe.getAttribute('sandbox').split(' '),
      guest.iframe.allow,
    ])

  it('allow adds to the sandbox and to the permissions policy, and nothing is added without it', async () => {
    const allow = ['downloads', 'popups', 'dialogs', 'clipboard-write']
    await rig.start('mortise client')
    const [plain, none] = await attributes()
    await rig.host.run(
      ({ guests }, allow) => (guests.guest.setOptions({ allow }), guests.guest.restart()),
      allow,
    )
    const [tokens, policy] = await attributes()
    const added = tokens.filter((token) => !plain.includes(token))
    assert.deepEqual(added, ['allow-downloads', 'allow-popups-to-escape-sandbox', 'allow-modals'])
    assert.deepEqual([none, policy], ['', 'clipboard-write'])
  })

  it('a feature reaches an isolated frame through its fence', async () => {
    const guest = await rig.start('mortise client', {}, { isolate: true, allow: ['fullscreen'] })
    const plain = await rig.start('mortise client', { name: 'plain' }, { isolate: true })
    const isEnabled = (frame) => frame.run(() => document.fullscreenEnabled)
    assert.deepEqual([await isEnabled(guest), await isEnabled(plain)], [true, false])
  })

  it('a word that allow does not know fails the activation with the cause', async () => {
    await rig.register('mortise client', {}, { allow: ['allow-modals'] })
    await assert.rejects(rig.host.activate(), {
      code: 'INVALID_ARGUMENT',
      message: /"allow-modals" in the option allow/,
    })
  })

  it('a frame saves its work when it is deactivated', async () => {
    const guest = await rig.start('mortise client')
    await guest.run(
      ({ client }) => void (client.onDeactivation = () => client.call('files', 'note', 'draft')),
    )
    await rig.host.deactivate()
    assert.deepEqual(await rig.host.notes(), [['guest', 'draft']])
  })

  for (const isolate of [false, true]) {
    it(`a redirect to another origin is named long before the deadline${isolate ? ', isolated' : ''}`, async () => {
      const url = `${rig.site.otherOrigin}/redirect?${new URLSearchParams({ to: `${rig.site.origin}/webview` })}`
      await rig.host.register(
        'IframePlugin',
        { name: 'guest', url, location: 'sidePanel' },
        { isolate, connectTimeout: 600_000 },
      )
      await assert.rejects(rig.host.activate(), {
        code: 'CONNECT_FAILED',
        message: /another origin.*redirect/,
      })
    })
  }

  it('a host name that no policy can express is named', async () => {
    const url = rig.site.origin.replace('localhost', 'my_plugin.localhost')
    await rig.host.register('IframePlugin', { name: 'guest', url, location: 'sidePanel' }, { isolate: true })
    await assert.rejects(rig.host.activate(), { code: 'CONNECT_FAILED', message: /host name my_plugin/ })
  })

  function serveHost(path, headers) {
    rig.site.files[path] = (_, response) =>
      response.writeHead(200, headers).end(html('<script type="module" src="/host.js"></script>'))
    return rig.openHost(path)
  }

  it('an embedder policy is named as a cause', async () => {
    await serveHost('/embedder', {
      'cross-origin-opener-policy': 'same-origin',
      'cross-origin-embedder-policy': 'require-corp',
    })
    await rig.register('mortise client', {}, { connectTimeout: 1000 })
    await assert.rejects(rig.host.activate(), { code: 'CONNECT_FAILED', message: /embedder policy/ })
  })
}
