// One test for each row of docs/migration.md about plugins in the page, named as the row is.
import { MINUTE, never, SECOND, sleep } from '../engine/virtual-time.js'
import { differs, observe } from './harness.js'

/** Logs only how `action` stands after `milliseconds`: pending, resolves, rejects, returns or throws. */
async function verdict({ log, advance }, action, milliseconds = 0) {
  const outcome = observe(action)
  await advance(milliseconds)
  log(Object.keys(outcome)[0])
}

differs(
  'two first calls to an inactive plugin',
  async ({ plugin, start, log }) => {
    const app = plugin('app')
    await start([app], {
      inactive: [plugin('lazy', { read() {} }, { onActivation: () => log('activated') })],
    })
    await Promise.all([app.call('lazy', 'read'), app.call('lazy', 'read')])
  },
  { before: ['activated', 'activated'], now: ['activated'] },
)

differs(
  'an activate() that calls the manager',
  async (ide) => {
    const [app, lazy] = [
      ide.plugin('app'),
      ide.plugin('lazy', {}, { activate: () => lazy.call('manager', 'isActive', 'app') }),
    ]
    await ide.start([app], { inactive: [lazy] })
    await verdict(ide, () => app.call('manager', 'activatePlugin', 'lazy'), 11 * SECOND)
  },
  { before: ['rejects'], now: ['resolves'] },
)

differs(
  'an activate() that never ends',
  async (ide) => {
    const { manager } = await ide.start([], { inactive: [ide.plugin('lazy', {}, { activate: never })] })
    await verdict(ide, () => manager.activatePlugin('lazy'), 2 * MINUTE)
  },
  { before: ['pending'], now: ['rejects'] },
)

differs(
  'a plugin whose activation failed',
  async (ide) => {
    const broken = ide.plugin('broken', {}, { activate: () => Promise.reject(new Error('no')) })
    const { manager } = await ide.start([], { inactive: [broken] })
    await manager.activatePlugin('broken').catch(() => {})
    await verdict(ide, () => broken.emit('ready'))
  },
  { before: ['returns'], now: ['throws'] },
)

differs(
  'a list with a plugin that fails',
  async ({ start, log }) => {
    const { manager } = await start([])
    log(await manager.activatePlugin(['nobody']).catch((reason) => reason.code ?? reason))
  },
  { before: [[]], now: ['ACTIVATION_FAILED'] },
)

differs(
  'an empty list',
  async (ide) => {
    const { manager } = await ide.start([])
    await verdict(ide, () => manager.activatePlugin([]))
  },
  { before: ['pending'], now: ['resolves'] },
)

differs(
  'deactivation during activation',
  async ({ plugin, start, advance, log }) => {
    const { manager } = await start([], { inactive: [plugin('lazy', {}, { activate: () => sleep(50) })] })
    observe(() => manager.activatePlugin('lazy'))
    await advance(10)
    await Promise.all([manager.deactivatePlugin('lazy'), advance(100)])
    log(await manager.isActive('lazy'))
  },
  { before: [true], now: [false] },
)

differs(
  'calls to a plugin that is deactivated',
  async (ide) => {
    const app = ide.plugin('app')
    const { manager } = await ide.start([app, ide.plugin('tool', { work: never })])
    sleep(10).then(() => manager.deactivatePlugin('tool'))
    await verdict(ide, () => app.call('tool', 'work'), 20)
  },
  { before: ['pending'], now: ['rejects'] },
)

differs(
  'a deactivate() that throws',
  async ({ plugin, start, log }) => {
    const { manager } = await start([
      plugin('tool', {}, { deactivate: () => Promise.reject(new Error('no')) }),
    ])
    await manager.deactivatePlugin('tool').catch(() => {})
    log(await manager.isActive('tool'))
  },
  { before: [true], now: [false] },
)

differs(
  'a name after engine.remove',
  async (ide) => {
    const { engine } = await ide.start([ide.plugin('tool')])
    await engine.remove('tool')
    await verdict(ide, () => engine.register(ide.plugin('tool')))
  },
  { before: ['throws'], now: ['returns'] },
)

differs(
  'engine.remove when the manager’s deactivatePlugin declines',
  async (ide) => {
    const tool = ide.plugin('tool', {}, { onDeactivation: () => ide.log('stopped') })
    const { engine, manager } = await ide.start([tool])
    manager.deactivatePlugin = async () => ide.log('declined')
    await Promise.all([engine.remove('tool'), ide.advance(SECOND)])
  },
  { before: ['declined'], now: ['declined', 'stopped'] },
)

differs(
  'a plugin named constructor',
  async (ide) => {
    const { engine } = await ide.start([])
    await verdict(ide, () => engine.register(ide.plugin('constructor')))
  },
  { before: ['throws'], now: ['returns'] },
)

differs(
  'a listener that throws',
  async (ide) => {
    const [a, b] = [ide.plugin('a'), ide.plugin('b')]
    await ide.start([a, b])
    a.on('a', 'saved', () => JSON.parse('{'))
    b.on('a', 'saved', () => ide.log('heard'))
    await verdict(ide, () => a.emit('saved'))
  },
  { before: ['throws'], now: ['heard', 'returns'] },
)

differs(
  'a once whose listener emits the event again',
  async ({ plugin, start, log }) => {
    const app = plugin('app')
    await start([app])
    app.once('app', 'saved', (depth) => (log(depth), depth === 0 && app.emit('saved', 1)))
    app.emit('saved', 0)
  },
  { before: [0, 1], now: [0] },
)

differs(
  'off for an event that never had a listener',
  async (ide) => {
    const app = ide.plugin('app')
    await ide.start([app])
    await verdict(ide, () => app.off('app', 'saved'))
  },
  { before: ['throws'], now: ['returns'] },
)

differs(
  'a host’s request while a plugin’s is in the manager',
  async (ide) => {
    const fs = ide.plugin('fs')
    const inactive = [ide.plugin('terminal', {}, { activate: () => sleep(50) })]
    const { manager } = await ide.start([fs, ide.plugin('editor')], { inactive })
    fs.call('manager', 'activatePlugin', 'terminal')
    await ide.advance(10)
    await verdict(ide, () => manager.deactivatePlugin('editor'), 100)
  },
  { before: ['rejects'], now: ['resolves'] },
)

differs(
  'a method that goes on after its timeout',
  async ({ plugin, start, advance, log }) => {
    const app = plugin('app')
    const files = plugin('files', {
      async write() {
        await sleep(15 * SECOND)
        log(files.currentRequest?.from, await files.askUserPermission('write').catch(({ code }) => code))
      },
    })
    await start([app, files])
    observe(() => app.call('files', 'write'))
    await advance(20 * SECOND)
  },
  { before: [[undefined, true]], now: [['(unknown)', 'CANCELED']] },
)

differs(
  'a prompt that takes a minute',
  async (ide) => {
    const [app, files] = [
      ide.plugin('app'),
      ide.plugin('files', { write: () => files.askUserPermission('write') }),
    ]
    const { manager } = await ide.start([app, files])
    manager.canCall = () => sleep(MINUTE).then(() => true)
    await verdict(ide, () => app.call('files', 'write'), 2 * MINUTE)
  },
  { before: ['rejects'], now: ['resolves'] },
)

differs(
  'canCall about another plugin',
  async ({ plugin, start, log }) => {
    const app = plugin('app')
    await start([app, plugin('trusted'), plugin('files')])
    log(await app.call('manager', 'canCall', 'trusted', 'files', 'write'))
  },
  { before: [true], now: [false] },
)

differs(
  'updateProfile with a field that carries rights',
  async (ide) => {
    const app = ide.plugin('app')
    await ide.start([app])
    await verdict(ide, () => app.call('manager', 'updateProfile', { name: 'app', canActivate: ['wallet'] }))
  },
  { before: ['resolves'], now: ['rejects'] },
)

differs(
  'a canUpdateProfile that answers false',
  async (ide) => {
    const app = ide.plugin('app')
    const { manager } = await ide.start([app])
    manager.canUpdateProfile = async () => false
    await verdict(ide, () => app.call('manager', 'updateProfile', { name: 'app', version: '2.0.0' }))
  },
  { before: ['resolves'], now: ['rejects'] },
)

differs(
  'a manager’s two-argument canActivate',
  async (ide) => {
    class Manager extends ide.PluginManager {
      async canActivate(from, to) {
        return to.name !== 'wallet'
      }
    }
    const { manager } = await ide.start([], { manager: new Manager(), inactive: [ide.plugin('wallet')] })
    await verdict(ide, () => manager.activatePlugin('wallet'))
  },
  { before: ['resolves'], now: ['rejects'] },
)

differs(
  'a queueTimeout of Infinity',
  async (ide) => {
    const [app, tool] = [ide.plugin('app'), ide.plugin('tool', { work: () => sleep(MINUTE) })]
    await ide.start([app, tool])
    tool.setOptions({ queueTimeout: Infinity })
    await verdict(ide, () => app.call('tool', 'work'), 2 * MINUTE)
  },
  { before: ['rejects'], now: ['resolves'] },
)

differs(
  'a once, answered by replay, after an on',
  async ({ plugin, start, log }) => {
    const app = plugin('app')
    await start([app])
    app.on('app', 'saved', log)
    app.emit('saved', 1)
    app.once('app', 'saved', () => {})
    app.emit('saved', 2)
  },
  { before: [1], now: [1, 2] },
)

differs(
  'the next caller of a plugin whose method is still running after its timeout',
  async (ide) => {
    const [app, other] = [ide.plugin('app'), ide.plugin('other')]
    const files = ide.plugin('files', {
      slow: () => sleep(MINUTE),
      async whoAsks() {
        const before = files.currentRequest.from
        await sleep(1)
        ide.log(before, files.currentRequest.from)
      },
    })
    await ide.start([app, other, files])
    observe(() => app.call('files', 'slow'))
    other.call('files', 'whoAsks')
    await ide.advance(11 * SECOND)
  },
  { before: [['other', 'other']], now: [['other', '(unknown)']] },
)

differs(
  'many callers waiting for one plugin',
  async (ide) => {
    const [flood, app] = [ide.plugin('flood'), ide.plugin('app')]
    await ide.start([flood, app, ide.plugin('files', { read: () => sleep(100) })])
    for (let count = 0; count < 1000; count++) observe(() => flood.call('files', 'read'))
    await verdict(ide, () => app.call('files', 'read'), 30 * SECOND)
  },
  { before: ['pending'], now: ['resolves'] },
)

differs(
  'a malformed list of permissions',
  async (ide) => {
    const { engine } = await ide.start([])
    await verdict(ide, () => engine.register(ide.plugin({ name: 'odd', permissions: { files: true } })))
  },
  { before: ['returns'], now: ['throws'] },
)

differs(
  'the replay of events that have lost their listeners',
  async ({ plugin, start, advance, log }) => {
    const app = plugin('app')
    await start([app])
    for (let index = 0; index <= 4096; index++) {
      app.once('app', `event${index}`, () => {})
      app.emit(`event${index}`, index)
    }
    await advance()
    for (const event of ['event0', 'event1']) app.on('app', event, log)
  },
  { before: [0, 1], now: [1] },
)

differs(
  'a manager’s onPluginActivated that throws',
  async (ide) => {
    const { manager } = await ide.start([], { inactive: [ide.plugin('tool')] })
    manager.onPluginActivated = () => JSON.parse('{')
    await verdict(ide, () => manager.activatePlugin('tool'))
  },
  { before: ['rejects'], now: ['resolves'] },
)

differs(
  'a plugin named manager that is no PluginManager',
  async (ide) => {
    const lookalike = ide.plugin('manager', {}, { addProfile() {} })
    await verdict(ide, () => new ide.Engine().register(lookalike))
  },
  { before: ['returns'], now: ['throws'] },
)

differs(
  'the features that were only documented',
  async (ide) => {
    const app = ide.plugin('app')
    const { engine } = await ide.start([app])
    await verdict(ide, () => engine.onload())
    await verdict(ide, () => app.call('manager', 'updateProfile', { methods: [] }))
    await verdict(ide, () => app.createService('git', { status() {} }))
  },
  { before: ['throws', 'rejects', 'rejects'], now: ['resolves', 'resolves', 'resolves'] },
)

differs(
  'the host’s updateProfile for another plugin',
  async (ide) => {
    const { manager } = await ide.start([ide.plugin('app')])
    await verdict(ide, () => manager.updateProfile({ name: 'app', version: '2.0.0' }))
  },
  { before: ['rejects'], now: ['resolves'] },
)

differs(
  'a prompt whose call is cancelled',
  async ({ plugin, start, advance, log }) => {
    const app = plugin('app')
    const files = plugin('files', {
      write: () => files.askUserPermission('write').then(log, ({ code }) => log(code)),
    })
    const { manager } = await start([app, files])
    manager.canCall = () => sleep(50).then(() => true)
    observe(() => app.call('files', 'write'))
    await advance(10)
    await Promise.all([app.cancel('files'), advance(100)])
  },
  { before: [true], now: ['CANCELED'] },
)

differs(
  'a very long name for a plugin, method or event',
  async (ide) => {
    const app = ide.plugin('app')
    await ide.start([app])
    for (const length of [1024, 1024 + 1])
      await verdict(ide, () => app.on('app', 'x'.repeat(length), () => {}))
  },
  { before: ['returns', 'returns'], now: ['returns', 'throws'] },
)
