import { never, sleep } from '../engine/virtual-time.js'
import { observe, same } from './harness.js'

same('arguments, results and reasons pass by reference', async ({ plugin, start, log, attempt }) => {
  const live = { node: () => {} }
  const app = plugin('app')
  const echo = plugin('echo', {
    all: (...args) => args,
    thenable: () => Object.create(Promise.prototype, { ['th' + 'en']: { value: (resolve) => resolve(7) } }),
    raise(reason) {
      throw reason
    },
    reject: (reason) => Promise.reject(reason),
  })
  await start([app, echo])
  log((await app.call('echo', 'all', live))[0] === live, await app.call('echo', 'thenable'))
  await attempt(() => app.call('echo', 'all'))
  await attempt(() => app.call('echo', 'all', undefined, null, 0, 1n, [1], 6, 7, 8))
  for (const reason of [new RangeError('no'), 'text', undefined, null, 0, false, live]) {
    for (const method of ['raise', 'reject']) {
      log(await app.call('echo', method, reason).then(String, (caught) => caught === reason))
    }
  }
})

same('a method starts only after call has returned', async ({ plugin, start, log }) => {
  const app = plugin('app')
  await start([app, plugin('files', { read: () => log('method') })])
  const result = app.call('files', 'read')
  log('returned')
  await result
})

same('a plugin runs one call at a time and knows its caller after awaits', async (ide) => {
  const callers = ['a', 'b', 'c'].map((name) => ide.plugin(name))
  const files = ide.plugin('files', {
    async write(delay) {
      ide.log('start', { ...this.currentRequest })
      await sleep(delay)
      ide.log('end', this.currentRequest.from, Date.now())
    },
  })
  await ide.start([...callers, files])
  callers.forEach((caller, index) => caller.call('files', 'write', 30 - index * 10))
  await ide.advance(100)
  ide.log(files.currentRequest)
})

same('the caller is absent again when the result arrives', async ({ plugin, start, log }) => {
  const app = plugin('app')
  const files = plugin('files', { now: () => 1, later: async () => 2 })
  await start([app, files])
  for (const method of ['now', 'later']) log(await app.call('files', method), files.currentRequest)
})

same('refused calls have the same texts', async ({ plugin, start, attempt, log }) => {
  const app = plugin('app')
  const lazy = plugin('lazy', { a() {}, b() {} }, { hidden() {}, onActivation: () => log('lazy started') })
  const shy = plugin('shy', { a() {} }, { canActivate: async () => false })
  const inactive = [
    lazy,
    shy,
    plugin({ name: 'hollow', methods: ['gone'] }),
    plugin({ name: 'bare', methods: undefined }),
  ]
  await start([app], { inactive })
  await attempt(() => app.call('nobody', 'a'))
  await attempt(() => app.call('nobody.service', 'a'))
  await attempt(() => app.call('lazy', 'hidden'))
  await attempt(() => app.call('lazy', 'toString'))
  await attempt(() => app.call('lazy.service', 'a'))
  await attempt(() => app.call('shy', 'a'))
  await attempt(() => app.call('hollow', 'gone'))
  await attempt(() => app.call('bare', 'a'))
  await attempt(() => app.call('bare', 'canDeactivate'))
  await attempt(() => app.call('manager', 'toggleActive', 'lazy'))
})

same('a plugin that is not registered or not active cannot speak', async ({ plugin, start, attempt }) => {
  const app = plugin('app')
  async function tryEverything() {
    for (const verb of ['call', 'cancel', 'on', 'once', 'off', 'emit']) {
      await attempt(() => app[verb]('files', 'read', () => {}))
    }
  }
  await tryEverything()
  const { manager } = await start([], { inactive: [app] })
  await tryEverything()
  await manager.activatePlugin('app')
  await manager.deactivatePlugin('app')
  await tryEverything()
})

same('call, on and emit work when detached from an active plugin', async ({ plugin, start, log }) => {
  const app = plugin('app', { ping: () => 'pong' })
  await start([app])
  const { call, on, emit } = app
  on('app', 'ready', log)
  emit('ready', await call('app', 'ping'))
})

for (const queueTimeout of [undefined, 0, 250, 20 * 60_000]) {
  same(`a queueTimeout of ${queueTimeout} is counted from when the call starts`, async (ide) => {
    const limit = queueTimeout || 10_000
    const app = ide.plugin('app')
    const slow = ide.plugin('slow', { hang: never, work: () => sleep(limit * 0.8) })
    const engine = Object.assign(new ide.Engine(), { setPluginOption: () => ({ queueTimeout }) })
    await ide.start([app, slow], { engine })
    const calls = ['hang', 'work', 'work'].map((method) => observe(() => app.call('slow', method)))
    for (const step of [0.9, 0.2, 0.8, 0.8]) {
      await ide.advance(limit * step)
      ide.log(structuredClone(calls))
    }
  })
}

same('a changed queueTimeout applies to the next call', async ({ plugin, start, advance, log }) => {
  const app = plugin('app')
  const slow = plugin('slow', { hang: never })
  await start([app, slow])
  const changes = [() => slow.setOptions({ queueTimeout: 100 }), () => (slow.options = { queueTimeout: 500 })]
  for (const change of changes) {
    change()
    const call = observe(() => app.call('slow', 'hang'))
    for (const step of [50, 150, 400]) await advance(step).then(() => log({ ...call }))
  }
})

for (const method of ['build', 'test', undefined, '']) {
  same(`cancel(name, ${JSON.stringify(method)}) rejects only the caller's own calls`, async (ide) => {
    const [app, other] = [ide.plugin('app'), ide.plugin('other')]
    const work = (label) => (ide.log('ran', label), sleep(10).then(() => label))
    await ide.start([app, other, ide.plugin('tool', { build: work, test: work })])
    const calls = [
      observe(() => app.call('tool', 'build', 1)),
      observe(() => other.call('tool', 'build', 2)),
      observe(() => app.call('tool', 'test', 3)),
      observe(() => app.call('tool', 'build', 4)),
    ]
    await ide.advance()
    const cancel = observe(() => app.cancel('tool', method))
    await ide.advance(100)
    ide.log(cancel, calls)
  })
}

same('cancel right after call catches that call', async ({ plugin, start, log }) => {
  const app = plugin('app')
  await start([app, plugin('tool', { build: never })])
  log(observe(() => app.call('tool', 'build')))
  await app.cancel('tool', 'build')
})

same('refused cancellations have the same texts', async ({ plugin, start, attempt }) => {
  const app = plugin('app')
  await start([app, plugin('tool', { build() {} })], { inactive: [plugin('lazy', { build() {} })] })
  await attempt(() => app.cancel('nobody', 'build'))
  await attempt(() => app.cancel('lazy', 'build'))
  await attempt(() => app.cancel('lazy'))
  await attempt(() => app.cancel('tool', 'hidden'))
  await attempt(() => app.cancel('tool', 'build'))
})

same('app gives the methods, events and profile of each plugin', async ({ plugin, start, log }) => {
  const app = plugin('app')
  const files = plugin('files', {
    read(path) {
      return `${path} for ${this.currentRequest.from}`
    },
  })
  const { engine, manager } = await start([], { inactive: [app, files] })
  log(app.app)
  await manager.activatePlugin('app')
  log(Object.keys(app.app), Object.keys(app.app.files).sort(), app.app.files.profile)
  log(await app.app.files.read('a.sol'))
  app.app.files.on('saved', (path) => log('on', path))
  app.app.files.once('opened', (path) => log('once', path))
  for (const event of ['saved', 'opened', 'opened']) files.emit(event, 'a.sol')
  app.app.files.off('saved')
  files.emit('saved', 'b.sol')
  engine.register(plugin('late'))
  log(Object.keys(await app.createApp()))
  await manager.deactivatePlugin('app')
  log(app.app)
})
