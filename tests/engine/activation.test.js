import assert from 'node:assert/strict'
import { deferred, failure, MINUTE, never, scenario, SECOND, sleep, states, watch } from './scenario.js'

scenario(
  'first calls and activation requests share one activation',
  async ({ app, add, manager, advance }) => {
    let activations = 0
    const announced = []
    manager.onPluginActivated = ({ name }) => announced.push(name)
    add('lazy', { echo: (value) => value }, { activate: () => (activations++, sleep(50)) })
    const waiting = [app.call('lazy', 'echo', 1), app.call('lazy', 'echo', 2), manager.activatePlugin('lazy')]
    await advance(10)
    waiting.push(app.call('lazy', 'echo', 3), app.call('manager', 'activatePlugin', 'lazy'))
    await advance(50)
    assert.deepEqual(await Promise.all(waiting), [1, 2, undefined, 3, undefined])
    assert.equal(activations, 1)
    assert.deepEqual(announced, ['lazy'])
    assert.deepEqual(manager.actives, ['manager', 'app', 'lazy'])
  },
)

scenario('calls that wait for an activation run in the order they were made', async (ide) => {
  const order = []
  const delays = [30, 0, 10]
  ide.manager.canActivatePlugin = () => sleep(delays.shift()).then(() => true)
  ide.add('lazy', { note: (value) => order.push(value) })
  for (const value of [1, 2, 3]) ide.app.call('lazy', 'note', value)
  await ide.advance(5)
  ide.app.call('lazy', 'note', 4)
  await ide.advance(100)
  assert.deepEqual(order, [1, 2, 3, 4])
})

scenario(
  'all who wait for a failing activation get its reason',
  async ({ app, add, manager, advance, row }) => {
    const fault = new Error('disk is full')
    add('lazy', { read() {} }, { activate: () => sleep(10).then(() => Promise.reject(fault)) })
    const waiting = [app.call('lazy', 'read'), manager.activatePlugin('lazy'), app.call('lazy', 'read')].map(
      watch,
    )
    await advance(20)
    for (const { reason } of waiting) assert.equal(reason, fault)
    assert.equal(row('lazy').state, 'inactive')
  },
)

scenario('a failed activation leaves no listener and no voice', async ({ app, add, manager }) => {
  const heard = []
  const broken = add('broken')
  broken.activate = () => {
    broken.on('app', 'saved', (path) => heard.push(path))
    throw new Error('halfway')
  }
  await assert.rejects(manager.activatePlugin('broken'), /halfway/)
  app.emit('saved', 'a.sol')
  assert.deepEqual(heard, [])
  assert.throws(() => broken.call('manager', 'isActive', 'app'), failure('NOT_ACTIVE'))
})

scenario(
  'activate() may await the manager while the plugin that asked waits',
  async ({ app, add, manager }) => {
    add('helper')
    const lazy = add('lazy')
    lazy.activate = async () => {
      await lazy.call('manager', 'getProfile', 'app')
      await lazy.call('manager', 'activatePlugin', 'helper')
    }
    await app.call('manager', 'activatePlugin', 'lazy')
    assert.deepEqual(manager.actives, ['manager', 'app', 'helper', 'lazy'])
  },
)

scenario('deactivate() may await the manager while its own request waits', async ({ start, manager }) => {
  const tool = await start('tool', {}, { deactivate: () => tool.call('manager', 'isActive', 'app') })
  await tool.call('manager', 'deactivatePlugin', 'tool')
  assert.equal(await manager.isActive('tool'), false)
})

scenario('a slow activation does not hold up the manager', async ({ app, add, start, advance }) => {
  const other = await start('other')
  add('slow', {}, { activate: () => sleep(5 * SECOND) })
  const slow = watch(app.call('manager', 'activatePlugin', 'slow'))
  await advance(10)
  assert.equal(await other.call('manager', 'isActive', 'slow'), false)
  await advance(5 * SECOND)
  assert.equal(slow.state, 'resolved')
})

scenario('an activation that never ends times out, and the next one may succeed', async (ide) => {
  const stuck = deferred()
  const lazy = ide.add('lazy', { read: () => 'read' }, { activate: () => stuck.promise })
  const waiting = [ide.manager.activatePlugin('lazy'), ide.app.call('lazy', 'read')].map(watch)
  await ide.advance(59 * SECOND)
  assert.equal(waiting[0].state, 'pending')
  await ide.advance(2 * SECOND)
  assert.deepEqual(states(waiting), ['TIMEOUT', 'TIMEOUT'])
  assert.match(String(waiting[0].reason), /lazy/)
  stuck.resolve()
  await ide.advance()
  assert.equal(await ide.manager.isActive('lazy'), false)
  lazy.activate = () => {}
  assert.equal(await ide.app.call('lazy', 'read'), 'read')
})

scenario('the late end of a timed-out activation does not finish the next one', async (ide) => {
  const attempts = [deferred(), deferred()]
  const waiting = [...attempts]
  ide.add('lazy', {}, { activate: () => waiting.shift().promise })
  watch(ide.manager.activatePlugin('lazy'))
  await ide.advance(61 * SECOND)
  const second = watch(ide.manager.activatePlugin('lazy'))
  await ide.advance()
  attempts[0].resolve()
  await ide.advance()
  assert.equal(second.state, 'pending')
  attempts[1].resolve()
  await ide.advance()
  assert.equal(second.state, 'resolved')
})

scenario('a long queueTimeout extends the time to activate', async ({ add, manager, advance }) => {
  add('compiler', {}, { activate: () => sleep(5 * MINUTE) }).setOptions({ queueTimeout: 20 * MINUTE })
  const activation = watch(manager.activatePlugin('compiler'))
  await advance(6 * MINUTE)
  assert.equal(activation.state, 'resolved')
})

scenario('plugins that await each other in activate() both settle', async ({ add, manager, advance }) => {
  const a = add('a', { ping() {} }, { activate: () => a.call('b', 'ping') })
  const b = add('b', { ping() {} }, { activate: () => b.call('a', 'ping') })
  const activation = watch(manager.activatePlugin('a'))
  await advance(3 * MINUTE)
  assert.notEqual(activation.state, 'pending')
})

for (const owner of ['manager', 'plugin']) {
  scenario(`a ${owner}'s activation rule that never answers does not hang the caller`, async (ide) => {
    const lazy = ide.add('lazy', { read() {} })
    if (owner === 'manager') ide.manager.canActivatePlugin = never
    else lazy.canActivate = never
    const waiting = [watch(ide.app.call('lazy', 'read'))]
    if (owner === 'manager') waiting.push(watch(ide.manager.activatePlugin('lazy')))
    await ide.advance(31 * MINUTE)
    for (const { state } of waiting) assert.equal(state, 'TIMEOUT')
  })
}

scenario(
  'a refused caller does not ride on another’s activation',
  async ({ app, add, start, manager, advance }) => {
    const stranger = await start('stranger')
    manager.canActivatePlugin = async (from) => (
      await sleep(from.name === 'app' ? 20 : 0),
      from.name === 'app'
    )
    add('lazy', { read() {} })
    const calls = [
      stranger.call('lazy', 'read'),
      app.call('lazy', 'read'),
      stranger.call('lazy', 'read'),
    ].map(watch)
    await advance(100)
    assert.deepEqual(states(calls.slice(0, 2)), ['DENIED', 'resolved'])
  },
)

scenario(
  'a list starts the good plugins and names each bad one with its cause',
  async ({ add, manager, advance }) => {
    const fault = new Error('disk is full')
    add('good', {}, { activate: () => sleep(20) })
    add('bad', {}, { activate: () => Promise.reject(fault) })
    const activation = watch(manager.activatePlugin(['bad', 'good', 'nobody']))
    await advance(10)
    assert.equal(activation.state, 'pending')
    await advance(20)
    failure('ACTIVATION_FAILED', /bad.*disk is full/s, /nobody.*not registered/s)(activation.reason)
    assert.doesNotMatch(activation.reason.message, /good/)
    assert.equal(await manager.isActive('good'), true)
  },
)

scenario('empty lists and repeated names settle', async ({ add, manager }) => {
  let activations = 0
  add('twice', {}, { onActivation: () => activations++ })
  assert.deepEqual(await manager.activatePlugin([]), [])
  assert.deepEqual(await manager.deactivatePlugin([]), [])
  await manager.activatePlugin(['twice', 'twice'])
  assert.equal(activations, 1)
  await manager.deactivatePlugin(['twice', 'twice'])
  assert.deepEqual(manager.actives, ['manager', 'app'])
})

scenario('a call is cancelled while it waits for an activation', async ({ app, add, advance }) => {
  let ran = false
  add('lazy', { read: () => (ran = true) }, { activate: () => sleep(50) })
  const call = watch(app.call('lazy', 'read'))
  await advance(10)
  await app.cancel('lazy', 'read')
  await advance(100)
  assert.deepEqual([call.state, ran], ['CANCELED', false])
})
