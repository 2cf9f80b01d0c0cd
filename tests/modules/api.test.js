import assert from 'node:assert/strict'
import { describe, test } from 'node:test'
import { setImmediate as nextTask } from 'node:timers/promises'
import { fileURLToPath } from 'node:url'
import * as theirManager from '@typhonjs-plugin/manager'
import * as theirBus from '@typhonjs-plugin/manager/eventbus'
import * as ourBus from 'mortise-engine/eventbus'
import * as ourManager from 'mortise-engine/modules'
import { assertSame, attempt, membersOf, outcome, random } from '../eventbus/differential.js'

process.chdir(fileURLToPath(new URL('.', import.meta.url)))

const use = (object, member, ...args) =>
  outcome(() => (typeof object[member] === 'function' ? object[member](...args) : object[member]))

/** A manager with invoke support whose announcements are noted, and a maker of modules that note their hooks. */
function setUp(library, note) {
  const bus = new library.Eventbus('main')
  let support
  class Support extends library.PluginInvokeSupport {
    constructor(manager) {
      super(manager)
      support = this
    }
  }
  const manager = new library.PluginManager({ eventbus: bus, PluginSupport: Support })
  for (const what of ['added', 'enabled', 'reloaded', 'removed']) {
    bus.on(`typhonjs:plugin:manager:plugin:${what}`, (data) => note(what, data, Object.isFrozen(data)))
  }
  const module = (name, members) => ({
    name,
    options: { of: name, since: new Date(0), dropped() {} },
    instance: {
      async onPluginLoad(event) {
        note('load', name, event)
        event.eventbus.on(`ping ${name}:ping`, () => name, this, { type: 'sync' })
        await nextTask()
        event.eventbus.once('first', () => name)
        event.data.importmeta = { url: name }
        note('loaded', name)
      },
      async onPluginUnload(event) {
        await nextTask()
        note('unload', name, event)
        event.data.state = { from: name }
      },
      echo: (...args) => [name, ...args],
      later: async () => (name === 'ant' ? undefined : name),
      mark: (event) => void (note(event), (event.data[name] = true)),
      [`only_${name}`]: () => null,
      ...members,
    },
  })
  return { ...library, bus, manager, support, module, note }
}

const compare = (scenario, message) =>
  assertSame(
    (library, note) => scenario(setUp(library, note)),
    { ...ourManager, ...ourBus },
    { ...theirManager, ...theirBus },
    message,
  )

const same = (title, scenario) => test(title, () => compare(scenario))

test('every export and member of the published package exists', () => {
  assert.deepEqual(Object.keys(ourManager), Object.keys(theirManager))
  for (const name of ['PluginManager', 'PluginInvokeSupport']) {
    assert.deepEqual(
      membersOf(theirManager[name]).filter((member) => !(member in ourManager[name].prototype)),
      [],
    )
  }
})

test('an entry has every member that it has in the published package', async () => {
  const entryOf = async ({ PluginManager }) => {
    const manager = new PluginManager()
    await manager.add({ name: 'a', instance: {} })
    return manager.getPluginEntry('a')
  }
  const [ours, theirs] = [await entryOf(ourManager), await entryOf(theirManager)]
  assert.deepEqual(
    membersOf(theirs.constructor).filter((member) => !(member in ours)),
    [],
  )
})

describe('as in @typhonjs-plugin/manager', () => {
  same('an unloaded module loses its _eventbus', async ({ Eventbus, manager, note }) => {
    const keeper = () => ({
      _eventbus: 'its own',
      onPluginLoad({ eventbus }) {
        note('load', this._eventbus)
        this._eventbus = eventbus
      },
      onPluginUnload() {
        note('unload', this._eventbus)
      },
    })
    const [first, second, frozen] = [keeper(), keeper(), Object.freeze({ _eventbus: 'frozen' })]
    await manager.add({ name: 'a', instance: first })
    await manager.reload({ plugin: 'a' })
    await manager.reload({ plugin: 'a', instance: second })
    await manager.setEventbus({ eventbus: new Eventbus() })
    await manager.add({ name: 'b', instance: frozen })
    return [await manager.removeAll(), [first, second, frozen].map((one) => '_eventbus' in one)]
  })

  same(
    'a module that hands over import.meta is reloaded with each update',
    async ({ manager, bus, note }) => {
      const callbacks = []
      const version = (number) => ({
        onPluginLoad({ data }) {
          note('load', number, data.state)
          data.importmeta = { hot: { accept: (callback) => callbacks.push(callback) } }
        },
        onPluginUnload: ({ data }) => void (data.state = number),
      })
      await manager.add({ name: 'a', instance: version(1) })
      for (const module of [version(2), { default: version(3) }]) {
        const reloaded = new Promise((resolve) =>
          bus.once('typhonjs:plugin:manager:plugin:reloaded', resolve),
        )
        callbacks.at(-1)({ module })
        await reloaded
        await nextTask()
      }
      return callbacks.length
    },
  )

  same('a reload that cannot load is not announced', async ({ manager, module }) => {
    await manager.add(module('a'))
    return use(manager, 'reload', { plugin: 'a', instance: { onPluginLoad: () => JSON.parse('{') } })
  })

  same("the manager's views last until its modules have unloaded", async ({ manager, note }) => {
    const views = [manager.createEventbusProxy(), manager.createEventbusSecure()]
    const onPluginUnload = () => note(views.map((view) => view.triggerSync('plugins:get:plugin:names')))
    await manager.add({ name: 'a', instance: { onPluginUnload } })
    return manager.destroy()
  })

  same('the defaults, and the events on the bus', ({ PluginManager, PluginInvokeEvent, manager, bus }) => [
    manager.getOptions(),
    bus.keysWithOptions(),
    new PluginManager({ eventPrepend: 'own' }).getEventbus().keys(),
    new PluginInvokeEvent(),
    new PluginInvokeEvent({ a: 1, b: new Date(0) }, { a: 2 }),
  ])

  same('modules by path, URL and package name', async ({ manager, support, bus, note }) => {
    bus.on('log:debug', note)
    const files = ['named.js', 'default.js', 'bare.js', 'common.cjs'].map(
      (file) => new URL(`fixtures/${file}`, import.meta.url),
    )
    const spellings = (url) => [url, url.href, fileURLToPath(url), `./fixtures/${url.href.split('/').at(-1)}`]
    for (const target of [
      ...files.flatMap(spellings),
      '../modules/fixtures/bare.js',
      'fixtures/bare.js',
      './fixtures/broken.js',
    ]) {
      note(await use(manager, 'add', { name: 'loaded', target, options: { a: 1 } }, { b: 2 }))
      note(support.getMethodNames(), support.invokeSync({ method: 'greet', args: ['you'] }))
      note(bus.triggerSync('named:options common:ping'), await manager.removeAll())
    }
    await manager.add({ name: '@typhonjs-utils/package-json/plugin' })
    return bus.triggerSync('typhonjs:utils:package:json:type:get', { filepath: import.meta.url })
  })

  same('a name is taken while its module is imported, and after', async ({ manager, module }) => {
    const config = { name: 'a', target: './fixtures/bare.js' }
    const racing = await Promise.all([use(manager, 'add', config), use(manager, 'add', config)])
    return [
      racing,
      await use(manager, 'addAll', [module('b'), module('a'), module('c')]),
      manager.getPluginNames(),
    ]
  })

  same(
    'wrong arguments throw the same errors',
    async ({ PluginManager, escapeTarget, manager, support, module, note }) => {
      await manager.add(module('a'))
      const fields = {
        add: { name: 'b', target: 'b', options: {} },
        getEnabled: { plugins: 'a' },
        getPluginByEvent: { event: 'ping' },
        getPluginData: { plugins: 'a' },
        getPluginEvents: { plugins: 'a' },
        getPluginNames: { enabled: true },
        hasPlugins: { plugins: 'a' },
        isValidConfig: { name: 'b', target: 'b', options: {} },
        reload: { plugin: 'absent', instance: {}, silent: true },
        remove: { plugins: 'absent' },
        setEnabled: { enabled: true, plugins: 'absent' },
        setEventbus: { eventbus: manager.getEventbus(), eventPrepend: 'plugins' },
        getMethodNames: { enabled: true, plugins: 'a' },
        hasMethod: { method: 'echo', plugins: 'a' },
        invoke: { method: 'echo', args: [], plugins: 'a' },
        invokeSync: { method: 'echo', args: [], plugins: 'a' },
        invokeAsync: { method: 'echo', args: [], plugins: 'a' },
        invokeSyncEvent: { method: 'mark', copyProps: {}, passthruProps: {}, plugins: 'a' },
        invokeAsyncEvent: { method: 'mark', copyProps: {}, passthruProps: {}, plugins: 'a' },
      }
      for (const [method, valid] of Object.entries(fields)) {
        for (const field of Object.keys(valid)) {
          note(
            method,
            field,
            await use(method in manager ? manager : support, method, { ...valid, [field]: 3 }),
          )
        }
      }
      for (const method of [
        'add',
        'addAll',
        'setOptions',
        'isValidConfig',
        'getPluginEntry',
        'createEventbusSecure',
      ]) {
        note(method, await use(manager, method, 3))
      }
      note(
        await use(manager, 'add', { name: 'b', instance: {} }, 3),
        attempt(() => escapeTarget(3)),
      )
      const setups = ['eventbus', 'eventPrepend', 'manager', 'PluginSupport'].map((field) => ({ [field]: 3 }))
      return [3, ...setups].map((setup) => attempt(() => new PluginManager(setup)))
    },
  )

  same('escapeTarget and isValidConfig', ({ escapeTarget, isValidConfig }) => [
    [
      './a.js',
      '../../a/b',
      './../a',
      '/a',
      '.a',
      'a\\b',
      '@s/p',
      'file:///a%20b.js',
      'https://localhost/a?b',
      new URL('file:///c'),
    ].map(escapeTarget),
    [{}, { name: '' }, { name: 'a', target: new URL('file:///c') }, { name: 'a', options: null }, 'a'].map(
      isValidConfig,
    ),
  ])

  same('hooks and listeners that throw on removal and reload', async ({ manager, bus, module, note }) => {
    const fail = () => JSON.parse('{')
    await manager.addAll([module('a', { onPluginUnload: fail }), module('b')])
    note(await use(manager, 'reload', { plugin: 'a' }), bus.triggerSync('ping'))
    bus.on('typhonjs:plugin:manager:plugin:removed', async () => Promise.reject(new Error('Listener')))
    return [await manager.removeAll(), bus.triggerSync('ping')]
  })

  same('an entry, as an extension sees it', async ({ manager, module, note }) => {
    const data = await manager.add(module('a'))
    const entry = manager.getPluginEntry('a')
    const look = () => note(entry.name, entry.enabled, entry.importmeta, entry.eventbusProxy.proxyKeys())
    note(
      entry.data === data,
      Object.isFrozen(data.plugin.options),
      [...manager.getPluginMapValues()][0] === entry,
    )
    for (const change of [{}, { enabled: false }, { enabled: true }]) look(Object.assign(entry, change))
    look(entry.reset())
  })

  same('an extension follows the options, the bus and the end', async ({ PluginManager, Eventbus, note }) => {
    class Extension {
      setOptions = note
      setEventbus = note
      destroy = note
    }
    const manager = new PluginManager({
      PluginSupport: new Set([Extension]),
      manager: { noEventAdd: true, other: 1 },
    })
    manager.setOptions({ throwNoMethod: true, noEventAdd: 0 })
    note(manager.getOptions())
    await manager.setEventbus({ eventbus: new Eventbus(), eventPrepend: 'next' })
    return manager.destroy()
  })

  same('setEventbus moves the manager and its modules', async ({ Eventbus, manager, bus, module, note }) => {
    await manager.addAll([{ name: 'a', instance: {} }, module('b')])
    const [proxy, secure, next] = [
      manager.createEventbusProxy(),
      manager.createEventbusSecure(),
      new Eventbus('next'),
    ]
    proxy.on('mine', () => {})
    note(await manager.setEventbus({ eventbus: bus, eventPrepend: 'same' }), bus.keys())
    note(
      await manager.setEventbus({ eventbus: next, eventPrepend: 'next' }),
      bus.keys(),
      [...next.keys()].toSorted(),
    )
    return [
      manager.getEventbus() === next,
      manager.getPluginData(),
      secure.name,
      secure.triggerSync('ping'),
      proxy.name,
    ]
  })

  same('a destroyed manager leaves nothing, and throws from every member', async (context) => {
    const { manager, support, bus, module, note } = context
    await manager.addAll([module('a'), module('b')])
    const views = [manager.createEventbusProxy().on('mine', () => {}), manager.createEventbusSecure()]
    manager.setOptions({ noEventDestroy: false })
    note(
      await bus.triggerAsync('plugins:async:destroy:manager'),
      bus.keys(),
      views.map((view) => view.isDestroyed),
    )
    for (const member of membersOf(theirManager.PluginManager)) {
      if (member !== 'reload') note(member, await use(manager, member, {}))
    }
    for (const member of membersOf(theirManager.PluginInvokeSupport))
      note(member, await use(support, member, {}))
  })

  test('random programs, through methods and events', async () => {
    for (let seed = 1; seed <= 40; seed++) await compare((context) => program(seed, context), `seed ${seed}`)
  })
})

/** Never unloads or disables a module that is disabled: differences.test.js covers both. */
async function program(seed, { manager, support, bus, module, note }) {
  const { below, pick } = random(seed)
  const name = () => pick(['ant', 'bee', 'cat'])
  const plugins = () => pick([undefined, name(), [name(), name()], new Set([name()]), []])
  const enabled = () => pick([undefined, true, false])
  const method = () => pick(['echo', 'later', 'only_ant', 'absent'])
  const call = () => [{ method: method(), args: pick([undefined, [1, 2]]), plugins: plugins() }]
  const eventCall = () => [
    { method: pick(['mark', 'absent']), copyProps: { a: 0 }, passthruProps: { z: 1 }, plugins: plugins() },
  ]
  const enableAll = (args) => () => (manager.setEnabled({ enabled: true }), args())
  const steps = [
    ['add', 'async:add', () => [module(name()), { seed }]],
    ['addAll', 'async:add:all', () => [[module(name()), module(name())]]],
    ['remove', 'async:remove', enableAll(() => [{ plugins: plugins() }])],
    ['removeAll', 'async:remove:all', enableAll(() => [])],
    [
      'reload',
      null,
      enableAll(() => [
        { plugin: name(), instance: pick([undefined, module('d').instance]), silent: !below(2) },
      ]),
    ],
    ['setEnabled', 'set:enabled', () => [{ enabled: true, plugins: plugins() }]],
    [
      'setEnabled',
      'set:enabled',
      enableAll(() => [{ enabled: false, plugins: pick([undefined, name(), ['cat', 'ant'], []]) }]),
    ],
    ['setOptions', 'set:options', () => [{ [pick(Object.keys(manager.getOptions()))]: !below(2) }]],
    ['getEnabled', 'get:enabled', () => [{ plugins: plugins() }]],
    ['getOptions', 'get:options', () => []],
    ['getPluginByEvent', 'get:plugin:by:event', () => [{ event: pick(['ping', 'ant:ping', /^b/, /./]) }]],
    ['getPluginData', 'get:plugin:data', () => [{ plugins: plugins() }]],
    ['getPluginEvents', 'get:plugin:events', () => [{ plugins: plugins() }]],
    ['getPluginMapKeys', null, () => []],
    ['getPluginNames', 'get:plugin:names', () => [{ enabled: enabled() }]],
    ['hasPlugins', 'has:plugin', () => [{ plugins: plugins() }]],
    ['isValidConfig', 'is:valid:config', () => [pick([{}, module('a')])]],
    ['getMethodNames', 'get:method:names', () => [{ enabled: enabled(), plugins: plugins() }]],
    ['hasMethod', 'has:method', call],
    ['invoke', 'invoke', call],
    ['invokeSync', 'sync:invoke', call],
    ['invokeAsync', 'async:invoke', call],
    ['invokeSyncEvent', 'sync:invoke:event', eventCall],
    ['invokeAsyncEvent', 'async:invoke:event', eventCall],
  ]
  for (let turn = 0; turn < 80; turn++) {
    const [member, event, makeArgs] = below(8) ? pick(steps) : steps[0]
    const args = makeArgs()
    const route =
      event && below(2)
        ? [bus, 'triggerSync', `plugins:${event}`]
        : [member in manager ? manager : support, member]
    note(member, args, await use(...route, ...args), bus.triggerSync(pick(['ping', 'ping', 'first'])))
  }
}
