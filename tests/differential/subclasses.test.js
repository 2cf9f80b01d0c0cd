// Subclasses written the way that large hosts of the Remix engine write them.
import { EventEmitter } from 'node:events'
import { reactive } from 'vue'
import { never, sleep } from '../engine/virtual-time.js'
import { observe, remix, same } from './harness.js'

same('a manager may redeclare actives and replace deactivatePlugin', async (ide) => {
  class AppManager extends ide.PluginManager {
    actives = []
    required = ['editor']
    async canDeactivatePlugin(from, to) {
      return !this.required.includes(to.name) && ['manager', 'admin'].includes(from.name)
    }
    async deactivatePlugin(name) {
      const [to, from] = [await this.getProfile(name), await this.getProfile(this.requestFrom)]
      if (await this.canDeactivatePlugin(from, to)) await this.toggleActive(name)
      else ide.log('refused', from.name, name)
    }
  }
  const [admin, editor, ...rest] = ['admin', 'editor', 'lint', 'docs'].map((name) => ide.plugin(name))
  const { manager } = await ide.start([admin, editor, ...rest], { manager: new AppManager() })
  await ide.attempt(() => editor.call('manager', 'deactivatePlugin', 'lint'))
  await ide.attempt(() => admin.call('manager', 'deactivatePlugin', 'editor'))
  await ide.attempt(() => admin.call('manager', 'deactivatePlugin', 'lint'))
  await ide.attempt(() => manager.deactivatePlugin('docs'))
  ide.log(manager.actives, Object.keys(manager.profiles), await manager.isActive('lint'))
})

same('a manager reads requestFrom after awaits, in its own methods and in its rules', async (ide) => {
  class AppManager extends ide.PluginManager {
    async whoAsks() {
      await sleep(5)
      return this.requestFrom
    }
    async canActivatePlugin(from) {
      await Promise.resolve()
      ide.log(from.name, this.requestFrom, this.currentRequest?.from)
      return true
    }
    async activatePlugin(names) {
      await Promise.resolve()
      return super.activatePlugin(names)
    }
  }
  const manager = new AppManager({ name: 'manager', methods: ['whoAsks', 'activatePlugin'] })
  const [a, b] = [ide.plugin('a'), ide.plugin('b')]
  await ide.start([a, b], { manager, inactive: [ide.plugin('lazy')] })
  ide.log([a, b].map((each) => observe(() => each.call('manager', 'whoAsks'))))
  await ide.advance(20)
  await ide.attempt(() => a.call('manager', 'activatePlugin', 'lazy'))
  ide.log(manager.requestFrom)
})

same('a host may delete a failed plugin from the tables and register it anew', async (ide) => {
  const app = ide.plugin('app')
  const broken = ide.plugin('local', {}, { activate: () => Promise.reject(new Error('bad url')) })
  const { engine, manager } = await ide.start([app], { inactive: [broken] })
  await ide.attempt(() => manager.activatePlugin('local'))
  ide.log(engine.plugins.local === broken, engine.manager === manager, Object.keys(engine.plugins))
  delete engine.plugins.local
  delete engine.manager.profiles.local
  ide.log(engine.isRegistered('local'))
  await ide.attempt(() => app.call('local', 'version'))
  engine.register(ide.plugin('local', { version: () => 2 }))
  await ide.attempt(() => app.call('local', 'version'))
})

same('an engine sets options before the plugin’s onRegistration', async (ide) => {
  class AppEngine extends ide.Engine {
    setPluginOption({ name }) {
      return name === 'slow' ? { queueTimeout: 60_000 } : undefined
    }
  }
  const slow = ide.plugin('slow', { hang: never })
  slow.onRegistration = () => slow.setOptions({ queueTimeout: slow.options.queueTimeout * 2 })
  const app = ide.plugin('app')
  await ide.start([app, slow], { engine: new AppEngine() })
  const call = observe(() => app.call('slow', 'hang'))
  for (const step of [110_000, 20_000]) await ide.advance(step).then(() => ide.log({ ...call }))
})

same('calls are dispatched through an overridden callPluginMethod', async (ide) => {
  class Guarded extends ide.Plugin {
    async callPluginMethod(key, args) {
      ide.log(key, args, this.currentRequest.from)
      if (key === 'virtual') return 'made up'
      return (await this.askUserPermission(key)) && super.callPluginMethod(key, args)
    }
    add = (a, b) => a + b
  }
  const app = ide.plugin('app')
  await ide.start([app, new Guarded({ name: 'sums', methods: ['add', 'virtual'] })])
  await ide.attempt(() => app.call('sums', 'add', 1, 2))
  await ide.attempt(() => app.call('sums', 'virtual'))
})

same('a plugin exposes more by changing its methods', async ({ plugin, start, attempt }) => {
  const [app, files] = [plugin('app'), plugin('files', {}, { read: () => 1, write: () => 2 })]
  await start([app, files])
  await attempt(() => app.call('files', 'read'))
  files.methods.push('read')
  await attempt(() => app.call('files', 'read'))
  files.methods = ['write']
  await attempt(() => app.call('files', 'read'))
  await attempt(() => app.call('files', 'write'))
})

same('a host may wrap the call of an active plugin', async ({ plugin, start, log }) => {
  const files = plugin('files')
  await start([files])
  const call = files.call.bind(files)
  files.call = (...args) => (log('spied', args[1]), call(...args))
  log(await files.call('manager', 'isActive', 'files'))
})

same('a view is added before onActivation and removed on deactivation', async (ide) => {
  class Panel extends ide.HostPlugin {
    addView = (profile, view) => ide.log('addView', profile, view)
    removeView = (profile) => ide.log('removeView', profile)
  }
  class Outline extends ide.ViewPlugin {
    render = () => (ide.log('render'), 'the view')
    onActivation = () => ide.log('onActivation')
    onDeactivation = () => ide.log('onDeactivation')
  }
  const views = ['panel', 'nowhere'].map((location) => new Outline({ name: `in-${location}`, location }))
  const { manager } = await ide.start([], { inactive: [new Panel({ name: 'panel' }), ...views] })
  await ide.attempt(() => manager.activatePlugin('in-panel'))
  await ide.attempt(() => manager.deactivatePlugin('in-panel'))
  ide.log(manager.actives)
})

same('a LibraryPlugin forwards methods, events and notifications', async (ide) => {
  const library = { events: new EventEmitter(), base: 10, add: (n) => library.base + n }
  const profile = { name: 'sums', methods: ['add'], events: ['done'], notifications: { app: ['reset'] } }
  const app = ide.plugin('app')
  const { manager } = await ide.start([app, new ide.LibraryPlugin(library, profile)])
  library.events.on('[app] reset', (...payload) => ide.log('reset', payload))
  app.on('sums', 'done', (...payload) => ide.log('done', payload))
  await ide.attempt(() => app.call('sums', 'add', 5))
  library.events.emit('done', 1, 2)
  app.emit('reset', [3, 4])
  await manager.deactivatePlugin('sums')
  app.emit('reset', [5])
  ide.log(library.events.listenerCount('done'))
})

same('a LibraryPlugin refuses a library that does not fit its profile', async (ide) => {
  const wrap = (profile) => new ide.LibraryPlugin({}, { name: 'lib', methods: [], ...profile })
  await ide.attempt(() => wrap({ methods: ['gone'] }))
  await ide.attempt(() => wrap({ location: 'panel' }))
  const { manager } = await ide.start([], { inactive: [wrap({ events: ['done'] })] })
  await ide.attempt(() => manager.activatePlugin('lib'))
})

same('a ThemePlugin serves and announces the theme', async (ide) => {
  const [app, theme] = [ide.plugin('app'), new ide.ThemePlugin()]
  await ide.start([app, theme])
  app.on('theme', 'themeChanged', ide.log)
  await ide.attempt(() => app.call('theme', 'currentTheme'))
  theme.setTheme({ brightness: 'dark' })
  await ide.attempt(() => app.call('theme', 'currentTheme'))
})

same('a WindowPlugin gives a person a minute to answer', ({ WindowPlugin, log }) => {
  log(new WindowPlugin().options.queueTimeout, new WindowPlugin({ queueTimeout: 5 }).options.queueTimeout)
})

same('a plugin keeps a method of its own that is named subscribe', async (ide) => {
  class Provider extends ide.Plugin {
    subscribe(topic) {
      return `subscribed to ${topic}`
    }
  }
  const app = ide.plugin('app')
  await ide.start([app, new Provider({ name: 'provider', methods: ['subscribe'] })])
  await ide.attempt(() => app.call('provider', 'subscribe', 'blocks'))
})

same('a subclass sees each step of the call queue', async (ide) => {
  class Audited extends ide.Plugin {
    work = (value) => sleep(10).then(() => value)
  }
  for (const step of ['addRequest', 'setCurrentRequest', 'cancelRequests', 'letContinue']) {
    Audited.prototype[step] = function (...args) {
      ide.log(step, args)
      return ide.Plugin.prototype[step].apply(this, args)
    }
  }
  const [app, tool] = [ide.plugin('app'), new Audited({ name: 'tool', methods: ['work'] })]
  await ide.start([app, tool])

  await ide.attempt(() => app.call('tool', 'work', 1))
  ide.log(tool.queue.map(({ method, args, request, running }) => [method, args, request, running]))
  await ide.advance(20)
  await ide.attempt(() => app.cancel('tool', 'work'))
  ide.log(tool.queue.length)
})

same('a plugin built on the Remix package’s own class works beside the others', async (ide) => {
  class Packaged extends remix.Plugin {
    async write() {
      await sleep(5)
      this.emit('saved', this.currentRequest.from, await this.askUserPermission('write'))
    }
  }
  const app = ide.plugin('app')
  const { manager } = await ide.start([app, new Packaged({ name: 'files', methods: ['write'] })])
  manager.canCall = async (...args) => (ide.log(args), true)
  app.on('files', 'saved', ide.log)
  ide.log(observe(() => app.call('files', 'write')))
  await ide.advance(20)
})

same('an engine, a manager and plugins work from inside Vue’s reactive state', async (ide) => {
  const files = ide.plugin('files', {
    whoAsks() {
      return this.currentRequest.from
    },
  })
  const state = reactive({
    engine: new ide.Engine(),
    manager: new ide.PluginManager(),
    app: ide.plugin('app'),
    files,
  })
  await ide.attempt(() => state.engine.register([state.manager, state.app, state.files]))
  await ide.attempt(() => state.manager.activatePlugin('app'))
  await ide.attempt(() => state.files.setOptions({ queueTimeout: 50 }))
  await ide.attempt(() => state.app.call('files', 'whoAsks'))
  await ide.attempt(() => state.engine.remove('files'))
  ide.log([...state.manager.actives])
})

same('a direct call is the plugin’s while its call waits in a method of the host’s own', async (ide) => {
  const manager = new ide.PluginManager({ name: 'manager', methods: ['install'] })
  manager.install = () => sleep(50)
  const app = ide.plugin('app')
  await ide.start([app, ide.plugin('editor')], { manager })
  app.call('manager', 'install')
  await ide.advance(10)
  await ide.attempt(() => manager.deactivatePlugin('editor'))
  await ide.advance(50)
})
