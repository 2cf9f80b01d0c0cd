import assert from 'node:assert/strict'
import { test } from 'node:test'
import { Engine, Plugin, PluginManager } from 'mortise-engine'
import { AppPlugin } from 'mortise-engine/services'

async function start(t, app = new AppPlugin()) {
  const engine = new Engine()
  const manager = new PluginManager()
  const plugin = new Plugin({ name: 'tool' })
  engine.register([manager, app, plugin])
  await manager.activatePlugin(['app', 'tool'])
  t.after(() => engine.dispose())
  const events = []
  for (const event of ['titleChanged', 'focusChanged', 'broadcast']) {
    plugin.on('app', event, (...args) => events.push([event, ...args]))
  }
  return { app, plugin, events }
}

test('a plugin changes its own title and no other', async (t) => {
  const { plugin, events } = await start(t)
  await plugin.call('app', 'updateTitle', 'Busy', 'another')
  for (const title of [undefined, {}, 'x'.repeat(1001)]) {
    await assert.rejects(plugin.call('app', 'updateTitle', title), { code: 'INVALID_ARGUMENT' })
  }
  assert.deepEqual(events, [['titleChanged', 'tool', 'Busy']])
})

test('only the host moves the focus and broadcasts', async (t) => {
  const { app, plugin, events } = await start(t)
  for (const method of ['focus', 'broadcast']) {
    await assert.rejects(plugin.call('app', method, 'tool'), { code: 'NOT_EXPOSED' })
  }
  app.focus('tool')
  app.focus('tool')
  assert.equal(app.focused, 'tool')
  app.focus()
  app.broadcast('editor', 'currentFileChanged', 'a.sol')
  assert.deepEqual(events, [
    ['focusChanged', 'tool'],
    ['focusChanged', undefined],
    ['broadcast', 'editor', 'currentFileChanged', ['a.sol']],
  ])
})

test("a subclass exposes the host's own methods", async (t) => {
  class App extends AppPlugin {
    getExecutionContextProvider = () => 'vm'
  }
  const { plugin } = await start(t, new App(['getExecutionContextProvider']))
  assert.equal(await plugin.call('app', 'getExecutionContextProvider'), 'vm')
})

test('a plugin that starts after the focus was given still learns of it', async (t) => {
  for (const early of [true, false]) {
    const [engine, manager, app] = [new Engine(), new PluginManager(), new AppPlugin()]
    const plugin = new Plugin({ name: 'tool' })
    t.after(() => engine.dispose())
    engine.register([manager, app, plugin])
    if (early) app.focus('tool')
    await manager.activatePlugin('app')
    app.focus('tool')
    await manager.activatePlugin('tool')
    const heard = []
    plugin.on('app', 'focusChanged', (name) => heard.push(name))
    assert.deepEqual(heard, ['tool'])
  }
})
