import { sleep } from '../engine/virtual-time.js'
import { same } from './harness.js'

/** Makes each of `hooks` log its name and its arguments' names before it does what it did. */
function trace(target, label, hooks, log) {
  for (const hook of hooks) {
    const original = target[hook]
    target[hook] = function (...args) {
      // Mortise tells a plugin's canActivate one thing more: who calls.
      const shown = hook === 'canActivate' ? args.slice(0, 2) : args
      log(`${label}.${hook}(${shown.map((arg) => arg?.name ?? arg).filter(Boolean)})`)
      return original?.apply(this, args)
    }
  }
  return target
}

function tracedIde({ Engine, PluginManager, plugin, log }) {
  const managerHooks = ['onProfileAdded', 'onPluginActivated', 'onPluginDeactivated', 'toggleActive']
  const rules = ['canActivatePlugin', 'canDeactivatePlugin', 'canCall']
  const pluginHooks = ['onRegistration', 'activate', 'onActivation', 'deactivate', 'onDeactivation']
  return {
    engine: trace(new Engine(), 'engine', ['setPluginOption', 'onRegistration'], log),
    manager: trace(new PluginManager(), 'manager', [...managerHooks, ...rules, ...pluginHooks], log),
    traced: (name) =>
      trace(plugin(name, { read() {} }), name, [...pluginHooks, 'canActivate', 'canDeactivate', 'read'], log),
  }
}

same('hooks and manager events come in the same order', async (ide) => {
  const { engine, manager, traced } = tracedIde(ide)
  const [early, app, files] = ['early', 'app', 'files'].map(traced)
  ide.log(engine.register(early), engine.register([manager, app]))
  await ide.attempt(() => manager.activatePlugin('app'))
  for (const event of manager.profile.events) {
    app.on('manager', event, ({ name }) => ide.log(event, name, [...manager.actives]))
  }
  engine.register(files)
  await ide.attempt(() => app.call('files', 'read'))
  await ide.attempt(() => manager.activatePlugin('files'))
  await ide.attempt(() => app.call('manager', 'activatePlugin', 'early'))
  await ide.attempt(() => app.call('manager', 'deactivatePlugin', 'early'))
  await ide.attempt(() => early.call('manager', 'deactivatePlugin', 'early'))
  await ide.attempt(() => manager.toggleActive('early'))
  await ide.attempt(() => manager.deactivatePlugin('files'))
  await ide.attempt(() => manager.deactivatePlugin('files'))
  await ide.attempt(() => engine.remove('early'))
  ide.log(['early', 'files', 'nobody'].map((name) => engine.isRegistered(name)))
})

same('lists of names give the same results', async ({ plugin, start, attempt, log }) => {
  const { engine, manager } = await start([], { inactive: ['a', 'b', 'c'].map((name) => plugin(name)) })
  await attempt(() => manager.activatePlugin(['c', 'a']))
  log(manager.getActiveProfiles(), manager.getProfiles())
  await attempt(() => manager.toggleActive(['a', 'b']))
  log([...manager.actives])
  await attempt(() => manager.deactivatePlugin(['a', 'b', 'nobody']))
  await attempt(() => engine.remove(['b', 'c']))
  await attempt(() => manager.isActive('nobody'))
  await attempt(() => manager.getProfile('nobody'))
  log(manager.actives)
})

same('activate and deactivate are awaited, their on-hooks are not', async (ide) => {
  const hook = (label, delay) => () => sleep(delay).then(() => ide.log(label))
  const awaited = ide.plugin('awaited', {}, { activate: hook('up', 20), deactivate: hook('down', 20) })
  const hooked = ide.plugin(
    'hooked',
    {},
    { onActivation: hook('on up', 30), onDeactivation: hook('on down', 30) },
  )
  const { manager } = await ide.start([], { inactive: [awaited, hooked] })
  for (const verb of ['activatePlugin', 'deactivatePlugin']) {
    for (const name of ['awaited', 'hooked']) manager[verb](name).then(() => ide.log(verb, name))
    await ide.advance(10)
    ide.log(await manager.isActive('awaited'))
    await ide.advance(40)
  }
})

same('a plugin can call, listen and emit while it starts and stops', async (ide) => {
  async function speak(phase) {
    this.on('files', phase, ide.log)
    this.emit('phase', phase)
    ide.log(await this.call('files', 'announce', phase), await this.call('manager', 'isActive', 'app'))
  }
  const app = ide.plugin(
    'app',
    {},
    { activate: () => speak.call(app, 'up'), deactivate: () => speak.call(app, 'down') },
  )
  const files = ide.plugin('files', { announce: (phase) => files.emit(phase, `announced ${phase}`) })
  const { manager } = await ide.start([files], { inactive: [app] })
  files.on('app', 'phase', ide.log)
  await manager.activatePlugin('app')
  await manager.deactivatePlugin('app')
})

same('calls made from onActivation and onDeactivation arrive', async ({ plugin, start, log, attempt }) => {
  const app = plugin('app', { own: () => log('own method') })
  app.onActivation = () =>
    Promise.all([app.call('manager', 'activatePlugin', ['lazy']), app.call('panel', 'note', 'up')])
  app.onDeactivation = () => app.call('panel', 'note', 'down')
  const { manager } = await start([plugin('panel', { note: log })], { inactive: [app, plugin('lazy')] })
  await attempt(() => manager.activatePlugin('app'))
  log(await manager.isActive('lazy'))
  await manager.deactivatePlugin('app')
})

same('a failed activation rejects with the plugin’s reason and can be tried again', async (ide) => {
  const reasons = [new Error('disk is full'), 'plain text']
  const flaky = ide.plugin('flaky', { read: () => 'read' })
  flaky.activate = async () => reasons.length > 0 && Promise.reject(reasons.shift())
  const app = ide.plugin('app')
  const { manager } = await ide.start([app], { inactive: [flaky] })
  await ide.attempt(() => manager.activatePlugin('flaky'))
  await ide.attempt(() => app.call('flaky', 'read'))
  ide.log([...manager.actives])
  await ide.attempt(() => app.call('flaky', 'read'))
})

same('registration and activation errors have the same texts', async (ide) => {
  await ide.attempt(() => new ide.PluginManager().activatePlugin('files'))
  const { engine, manager } = await ide.start([ide.plugin('files')])
  await ide.attempt(() => engine.register(ide.plugin('files')))
  await ide.attempt(() => engine.register([ide.plugin('fresh'), new ide.PluginManager()]))
  await ide.attempt(() => manager.addProfile({ name: 'fresh' }))
  await ide.attempt(() => manager.activatePlugin('nobody'))
  await ide.attempt(() => manager.toggleActive('nobody'))
  await ide.attempt(() => manager.addProfile([{ name: 'listed' }]))
  await ide.attempt(() => manager.activatePlugin('listed'))
  await ide.attempt(() => engine.remove('nobody'))
})

for (const managerAgrees of [true, false]) {
  for (const pluginAgrees of [true, false]) {
    same(`the manager says ${managerAgrees} and the plugin ${pluginAgrees}`, async (ide) => {
      const vote = async () => pluginAgrees
      const [app, files] = [
        ide.plugin('app'),
        ide.plugin('files', { read() {} }, { canActivate: vote, canDeactivate: vote }),
      ]
      const { manager } = await ide.start([app], { inactive: [files] })
      manager.canActivatePlugin = manager.canDeactivatePlugin = async () => managerAgrees
      await ide.attempt(() => app.call('files', 'read'))
      await ide.attempt(() => app.call('manager', 'activatePlugin', 'files'))
      await ide.attempt(() => manager.activatePlugin('files'))
      if (!(await manager.isActive('files'))) await manager.toggleActive('files')
      await ide.attempt(() => app.call('manager', 'deactivatePlugin', 'files'))
      await ide.attempt(() => manager.deactivatePlugin('files'))
      ide.log(manager.actives)
    })
  }
}

same('askUserPermission passes names to canCall, and its answer back unchanged', async (ide) => {
  const app = ide.plugin('app')
  const files = ide.plugin('files', { write: (method) => files.askUserPermission(method, 'Save it?') })
  const { manager } = await ide.start([app, files])
  await ide.attempt(() => app.call('files', 'write', 'write'))
  for (const answer of [() => true, () => false, () => Promise.reject('declined')]) {
    manager.canCall = async (...args) => (ide.log(args, manager.requestFrom), answer())
    await ide.attempt(() => app.call('files', 'write', 'write'))
  }
  await ide.attempt(() => app.call('files', 'write', 'unexposed'))
  await ide.attempt(() => files.write('write'))
})

same('updateProfile merges a plugin’s own changes and refuses others', async (ide) => {
  const app = ide.plugin('app')
  const files = ide.plugin({ name: 'files', url: 'https://files.example' }, {}, { read: () => 'read' })
  const { manager } = await ide.start([app, files])
  app.on('manager', 'profileUpdated', (profile) => ide.log({ ...profile }))
  const update = (profile) => ide.attempt(() => files.call('manager', 'updateProfile', profile))
  await update({ name: 'files', displayName: 'Files', methods: ['read'], url: 'https://files.example' })
  await ide.attempt(() => app.call('files', 'read'))
  await update({ name: 'app', methods: [] })
  await update({ name: 'nobody' })
  await update({ name: 'files', url: 'https://elsewhere.example' })
  await update(undefined)
  ide.log(await manager.getProfile('files'))
})
