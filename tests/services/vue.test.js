// Vue wraps what a host keeps in its state in proxies, through which private fields cannot be reached.
import assert from 'node:assert/strict'
import { test } from 'node:test'
import { Engine, Plugin, PluginManager } from 'mortise-engine'
import { usePluginApi } from 'mortise-engine/client/api'
import { Eventbus, EventbusProxy, EventbusSecure } from 'mortise-engine/eventbus'
import { PluginInvokeSupport, PluginManager as Modules } from 'mortise-engine/modules'
import Classic from 'mortise-engine/modules/classic'
import { ChildProcessPlugin, WorkerThreadPlugin } from 'mortise-engine/node'
import * as services from 'mortise-engine/services'
import { computed, reactive } from 'vue'

/** Puts an engine, a plugin `user` and `plugins` in reactive state, and starts them from there. */
async function start(t, plugins) {
  const user = new Plugin({ name: 'user' })
  const state = reactive({ engine: new Engine(), manager: new PluginManager(), user, ...plugins })
  const names = ['user', ...Object.keys(plugins)]
  t.after(() => state.engine.dispose())
  state.engine.register(['manager', ...names].map((name) => state[name]))
  await state.manager.activatePlugin(names)
  return state
}

test('the store and global events work from reactive state', async (t) => {
  const state = await start(t, { store: new services.StorePlugin(), eventbus: new services.EventbusPlugin() })
  const { $store, $eventbus } = reactive(usePluginApi(state.user))
  const theme = reactive($store.get(['ui', 'theme']))
  state.store.setState(['ui', 'theme'], reactive({ dark: true }))
  await theme.ready
  const heard = new Promise((resolve) => $eventbus.global.on('saved', resolve))
  await $eventbus.global.emit('saved', theme.value)
  assert.deepEqual([await heard, state.store.watchCount], [{ sender: 'user', data: { dark: true } }, 1])
})

test('a plugin and its proxy have one API between them, and a frozen port has its own', () => {
  const plugin = new Plugin({ name: 'user' })
  assert.equal(usePluginApi(reactive(plugin)), usePluginApi(plugin))
  const port = Object.freeze({ call() {}, on() {}, off() {} })
  assert.equal(usePluginApi(port), usePluginApi(port))
})

test('the app service works from reactive state, which follows its focus', async (t) => {
  const { app, user } = await start(t, { app: new services.AppPlugin() })
  const [focused, heard] = [computed(() => app.focused), []]
  user.on('app', 'focusChanged', (name) => heard.push(name))
  assert.equal(focused.value, undefined)
  app.focus('user')
  assert.deepEqual([focused.value, heard], ['user', ['user']])
})

test('config, permissions and a database reach their storage from reactive state', async (t) => {
  const { config, permissions, user, engine } = await start(t, {
    config: new services.ConfigPlugin(),
    permissions: new services.PermissionPlugin({ prompt: async () => 'once' }),
  })
  engine.onDiagnostic(() => {})
  assert.equal(await permissions.ask('user', 'config', 'setConfig'), true)
  for (const use of [
    () => user.call('config', 'setConfig', 'key', 1),
    () => config.clear('user'),
    () => permissions.list(),
    () => reactive(new services.Database('notes', 1)).get(['key']),
  ]) {
    await assert.rejects(use, /needs IndexedDB/)
  }
})

test('threads and processes work from reactive state', async (t) => {
  const url = new URL('../node/fixtures/guest.js', import.meta.url).href
  const { user } = await start(t, {
    thread: new WorkerThreadPlugin(
      reactive({ name: 'thread', url }),
      reactive({ thread: { env: { A: '1' } } }),
    ),
    child: new ChildProcessPlugin(reactive({ name: 'child', url }), reactive({ process: { args: ['-x'] } })),
  })
  assert.deepEqual([await user.call('thread', 'echo', 1), await user.call('child', 'echo', 2)], [1, 2])
})

test('a bus and its views work from reactive state', () => {
  const { bus } = reactive({ bus: new Eventbus() })
  const { proxy, secure } = reactive({
    proxy: new EventbusProxy(bus),
    secure: EventbusSecure.initialize(bus),
  })
  bus.on('a', () => 1)
  proxy.once('a', () => 2)
  assert.deepEqual([secure.eventbusSecure.triggerSync('a'), proxy.triggerSync('a')], [[1, 2], 1])
})

test('module managers work from reactive state, and so does a module that keeps its event there', async (t) => {
  const { engine } = await start(t, {})
  const { modules, classic } = reactive({
    modules: new Modules({ engine }),
    classic: new Classic({ eventbus: new Eventbus() }),
  })
  const support = reactive(new PluginInvokeSupport(modules))
  const instance = reactive({
    onPluginLoad(event) {
      this.event = event
      this.event.eventbus.on('ping', () => 'pong')
    },
    count: () => 3,
  })
  await modules.add({ name: 'notes', instance })
  assert.equal(await instance.event.plugin.call('notes', 'count'), 3)
  assert.equal(support.invokeSync({ method: 'count' }), 3)
  assert.equal(reactive(modules.getPluginEntry('notes')).enabled, true)
  classic.add({ name: 'notes', instance })
  assert.equal(reactive(classic.createEventProxy()).triggerSync('ping'), 'pong')
})
