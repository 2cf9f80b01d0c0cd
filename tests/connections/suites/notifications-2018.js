import assert from 'node:assert/strict'
import { until } from '../../support/index.js'
import { request } from './envelope-2018.js'
import { it } from './it.js'

let lastId = 0

/** The notifications that a guest has had, as `[key/type, ...value]`. A round trip flushes them first. */
async function notifications(guest) {
  const id = ++lastId
  await guest.post(request(id, 'files', 'echo'))
  await guest.response(id)
  return (await guest.received('notification')).map(({ key, type, value }) => [`${key}/${type}`, ...value])
}

const lastResult = ['compiler/compilationData', { contracts: ['Ballot'] }]

export function notifications2018(rig) {
  const start = (kind, name, options, profile) =>
    rig.start(kind, { name, protocol: '2018', ...profile }, options)
  const focus = (...name) => rig.host.run(({ app }, name) => app.focus(...name), name)
  const untilCount = (guest, count) => until(async () => (await notifications(guest)).length >= count)

  it('focus brings focus and then the last compilation, and unfocus to the plugin that had it', async () => {
    const [frame, worker] = [await start('bare frame', 'frame'), await start('bare worker', 'worker')]
    await focus('frame')
    await untilCount(frame, 2)
    assert.deepEqual(await notifications(worker), [])
    await focus('worker')
    await untilCount(worker, 2)
    await focus()
    assert.deepEqual(await notifications(frame), [['app/focus'], lastResult, ['app/unfocus']])
    assert.deepEqual(await notifications(worker), [['app/focus'], lastResult, ['app/unfocus']])
  })

  it('a compilation reaches the focused plugin, and a transaction reaches all', async () => {
    const [frame, worker] = [await start('bare frame', 'frame'), await start('bare worker', 'worker')]
    await focus('frame')
    await untilCount(frame, 2)
    await rig.host.emit('compiler', 'compilationFinished', true, { data: 1 }, { source: 2 })
    await rig.host.emit('txlistener', 'newTransaction', 'tx')
    await rig.host.emit('files', 'changed', 'not routed')
    assert.deepEqual((await notifications(frame)).slice(2), [
      ['compiler/compilationFinished', true, { data: 1 }, { source: 2 }],
      ['txlistener/newTransaction', 'tx'],
    ])
    assert.deepEqual(await notifications(worker), [['txlistener/newTransaction', 'tx']])
  })

  it('the option `notifications` replaces the default routes', async () => {
    const routes = [
      { plugin: 'files', event: 'changed', to: 'all' },
      { plugin: 'files', event: 'opened', to: 'focused' },
    ]
    const guest = await start('bare worker', 'guest', { notifications: routes })
    await rig.host.emit('txlistener', 'newTransaction', 'tx')
    await rig.host.emit('files', 'changed', 1)
    await rig.host.emit('files', 'opened', 2)
    await focus('guest')
    await rig.host.emit('files', 'opened', 3)
    assert.deepEqual(await notifications(guest), [['files/changed', 1], ['app/focus'], ['files/opened', 3]])
  })

  it("the app's broadcast reaches 2018 plugins alone", async () => {
    const [old, current] = [await start('bare frame', 'old'), await rig.start('worker')]
    await rig.host.run(({ app }) => app.broadcast('Vyper', 'sendCompilationResult', 'a.vy', 2))
    await rig.host.emit('txlistener', 'newTransaction', 'tx')
    assert.deepEqual((await notifications(old))[0], ['Vyper/sendCompilationResult', 'a.vy', 2])
    await current.heard()
    assert.deepEqual(await current.received('notification'), [])
  })

  it('routes give a plugin nothing that its allowlist withholds', async () => {
    const guest = await start('bare worker', 'guest', {}, { permissions: ['files.echo'] })
    await focus('guest')
    await rig.host.emit('compiler', 'compilationFinished', true)
    await rig.host.emit('txlistener', 'newTransaction', 'tx')
    const withheld = (await notifications(guest)).filter(([topic]) => !topic.startsWith('app/'))
    assert.deepEqual(withheld, [])
  })

  it('a plugin that starts with the focus is told so once', async () => {
    await focus('guest')
    const guest = await start('bare frame', 'guest')
    await untilCount(guest, 2)
    assert.deepEqual(await notifications(guest), [['app/focus'], lastResult])
  })

  it('a plugin that speaks while it loads, with the focus, is told so once', async () => {
    rig.site.files['/eager-focused'] = `<script>
      self.heard = []
      onmessage = ({ data }) => heard.push(JSON.parse(data).type)
      parent.postMessage(${JSON.stringify(request(0, 'files', 'echo'))}, '*')
    </script><script type="module" src="/bare.js"></script>`
    await focus('guest')
    await rig.host.register('IframePlugin', { title: 'guest', url: rig.url('/eager-focused') })
    await rig.host.run((scope) => {
      scope.loaded = new Promise((resolve) =>
        scope.panel.element.addEventListener('load', () => resolve(), true),
      )
    })
    await rig.host.activate()
    const guest = await rig.arrival()
    await rig.host.run(({ loaded }) => loaded)
    await notifications(guest)
    assert.deepEqual(await guest.run(() => self.heard.filter((type) => type === 'focus')), ['focus'])
  })

  it('a notification arrives once after a restart', async () => {
    await start('bare frame', 'guest')
    await rig.host.deactivate()
    await rig.host.activate()
    const guest = await rig.arrival()
    await rig.host.emit('txlistener', 'newTransaction', 'tx')
    assert.deepEqual(await notifications(guest), [['txlistener/newTransaction', 'tx']])
  })

  it('a notification arrives once after a reload', async () => {
    const before = await start('bare frame', 'guest')
    await before.run(() => void setTimeout(() => location.reload()))
    const guest = await rig.arrival()
    await notifications(guest)
    await rig.host.emit('txlistener', 'newTransaction', 'tx')
    assert.deepEqual(await notifications(guest), [['txlistener/newTransaction', 'tx']])
  })
}
