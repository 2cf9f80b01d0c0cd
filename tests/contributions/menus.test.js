import assert from 'node:assert/strict'
import { test } from 'node:test'
import { codeOf, commandsOf, createHost, settled } from './support.js'

const titlesOf = (items) => items.map(({ title }) => title)

test('a menu has the items whose conditions hold, by group, order and title', async (t) => {
  const { add, contributions } = await createHost(t)
  const items = [
    { command: 'p.loose' },
    { command: 'p.second', group: 'edit@2' },
    { command: 'p.first', group: 'edit@1' },
    { command: 'p.top', group: 'navigation' },
    { command: 'p.json', group: 'a', when: 'resourceExtname == .json' },
    { command: 'absent.command' },
  ]
  const commands = commandsOf('p', 'loose', 'second', 'first', 'top', 'json')
  add('p', { contributes: { commands, menus: { 'explorer/context': items } } })
  contributions.setContext({ resourceExtname: '.md' })
  assert.deepEqual(titlesOf(contributions.menu('explorer/context')), ['top', 'first', 'second', 'loose'])
  assert.deepEqual(
    contributions.menu('explorer/context', { resourceExtname: '.json' }).map(({ group }) => group),
    ['navigation', 'a', 'edit', 'edit', ''],
  )
})

test('the palette has every enabled command that its plugin does not hide', async (t) => {
  const { add, contributions, commands } = await createHost(t)
  const contributes = {
    commands: [
      ...commandsOf('p', 'plain', 'hidden', 'editing'),
      { command: 'p.off', title: 'off', enablement: 'on' },
    ],
    menus: {
      commandPalette: [
        { command: 'p.hidden', when: 'false' },
        { command: 'p.editing', when: 'editorFocus' },
      ],
    },
  }
  add('p', { contributes })
  assert.deepEqual(titlesOf(contributions.menu('commandPalette')), ['plain'])
  assert.deepEqual(titlesOf(commands.list().filter(({ enabled }) => !enabled)), ['off'])
  contributions.setContext({ editorFocus: true, on: true })
  assert.deepEqual(titlesOf(contributions.menu('commandPalette')), ['plain', 'editing', 'off'])
})

test('an item that points at another plugin’s command runs under the grants of the one that put it there', async (t) => {
  const { add, contributions, manager } = await createHost(t)
  const erase = function () {
    return this.currentRequest?.from ?? 'the host'
  }
  const offering = (name) => ({
    menus: { [name]: [{ command: 'files.erase' }] },
    statusBarItems: [{ id: `${name}.item`, text: 'Click me', command: 'files.erase' }],
  })
  add(
    'files',
    { permissions: [], contributes: { commands: commandsOf('files', 'erase'), ...offering('files') } },
    { erase },
  )
  add('granted', { permissions: ['files.erase'], contributes: offering('granted') })
  add('stranger', { permissions: [], contributes: offering('stranger') })
  add('shell', { contributes: offering('shell') })

  const expected = { files: 'the host', granted: 'granted', shell: 'the host', stranger: 'DENIED' }
  for (const item of contributions.statusBarItems()) {
    for (const run of [item.run, contributions.menu(item.owner)[0].run]) {
      assert.equal(await run().catch(({ code }) => code), expected[item.owner])
    }
  }
  assert.equal(contributions.statusBarItems().length, 4)
  assert.equal(await manager.isActive('stranger'), false)
})

test('views and status items follow the context, and a watcher hears only of a real change', async (t) => {
  const { add, contributions, engine } = await createHost(t)
  const contributes = {
    commands: commandsOf('p', 'x'),
    views: { side: [{ id: 'p.tree', name: 'Tree', when: 'open' }], bottom: [{ id: 'p.log', name: 'Log' }] },
    statusBarItems: [
      { id: 'p.low', text: 'Low', command: 'p.x' },
      { id: 'p.high', text: 'High', priority: 5, alignment: 'right', when: 'open' },
    ],
  }
  add('p', { contributes })
  await settled()
  const heard = []
  contributions.watch(() =>
    heard.push([...contributions.views('side'), ...contributions.statusBarItems()].map(({ id }) => id)),
  )
  for (const open of [true, true, undefined]) {
    contributions.setContext({ open })
    await settled()
  }
  assert.deepEqual(heard, [['p.tree', 'p.high', 'p.low'], ['p.low']])
  const [item] = contributions.statusBarItems()
  await engine.remove('p')
  assert.equal(await codeOf(item.run()), 'NOT_REGISTERED')
})
