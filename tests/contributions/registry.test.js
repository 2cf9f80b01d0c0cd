import assert from 'node:assert/strict'
import { test } from 'node:test'
import { Engine, Plugin } from 'mortise-engine'
import { Contributions } from 'mortise-engine/contributions'
import { codeOf, commandsOf, createHost, settled } from './support.js'

const idsIn = (contributions) => contributions.list('commands').map(({ command }) => command)

test('contributions are listed with their owners, and no plugin is started', async (t) => {
  const { add, contributions, manager } = await createHost(t)
  add('git', {
    contributes: { commands: [{ command: 'git.pull', title: ' Pull\n\u202enow', method: 'fetch' }] },
  })
  assert.deepEqual(contributions.list('commands'), [
    { owner: 'git', command: 'git.pull', title: 'Pull now', method: 'fetch' },
  ])
  assert.equal(await manager.isActive('git'), false)
})

test('plugins that were registered earlier count too, in the order of their names', () => {
  const engine = new Engine()
  engine.register(
    ['b', 'a'].map((name) => new Plugin({ name, contributes: { commands: commandsOf(name, 'x') } })),
  )
  assert.deepEqual(idsIn(new Contributions(engine)), ['a.x', 'b.x'])
})

test('a watcher hears once of a batch, and contributions go with their plugin', async (t) => {
  const { add, contributions, engine } = await createHost(t)
  await settled()
  const heard = []
  const stop = contributions.watch(() => heard.push(idsIn(contributions)))
  for (const name of ['a', 'b']) add(name, { contributes: { commands: commandsOf(name, 'x') } })
  await engine.remove('a')
  await settled()
  stop()
  await engine.dispose()
  assert.deepEqual(heard, [['a.x', 'b.x'], ['b.x']])
  assert.deepEqual(idsIn(contributions), [])
})

test('the host can change what a plugin contributes, and the plugin cannot', async (t) => {
  const { add, contributions, manager } = await createHost(t)
  const git = add('git')
  await manager.activatePlugin('git')
  const contributes = { commands: commandsOf('git', 'pull') }
  assert.equal(await codeOf(git.call('manager', 'updateProfile', { contributes })), 'DENIED')
  assert.deepEqual(idsIn(contributions), [])
  await manager.updateProfile({ name: 'git', contributes })
  assert.deepEqual(idsIn(contributions), ['git.pull'])
})

test('a malformed entry is reported with its path and skipped, and the rest stand', async (t) => {
  const { add, contributions, messages } = await createHost(t)
  const contributes = {
    commands: [
      { command: 'p.good', title: 'Good' },
      { command: 'editor.save', title: 'Save' },
      { command: 'p.good', title: 'Again' },
      { command: 'p.posing', title: 'Posing', owner: 'editor' },
      { command: 'p.untitled' },
      'p.text',
    ],
    menus: {
      'editor/context': [{ command: 'p.god' }],
      commandPalette: [{ command: 'editor.save', when: false }],
    },
    keybindings: [
      { command: 'p.good', key: 'ctrl+k', mac: 'command+k' },
      { command: 'p.good', key: 'a' },
      { command: '-editor.save', key: 'ctrl+s' },
      { command: 'p.good', key: 'f2', when: 'a =~ /b/' },
    ],
    views: [],
    configuration: { properties: { 'p.size': { type: 'number', default: '1' }, 'editor.size': {} } },
    comands: [],
  }
  add('p', { permissions: [], contributes })
  await settled()
  assert.deepEqual(idsIn(contributions), ['p.good'])
  const expected = [
    'commands[1].command is "editor.save", but must begin with its plugin\'s name',
    'commands[2] declares "p.good" a second time',
    'commands[3].owner is not a known field',
    'commands[4].title is missing',
    'commands[5] must be an object',
    'menus.commandPalette[0].command is "editor.save", but a plugin can hide only its own',
    'menus.editor/context[0].command is "p.god", which is not among its commands',
    'keybindings[0].mac has "command", which is none of',
    'keybindings[1].key must begin with ctrl',
    'keybindings[2].command begins with -',
    'keybindings[3].when has =~',
    'views must be an object',
    'configuration.properties.editor.size is "editor.size", but must begin',
    'configuration.properties.p.size.default must be of the type number',
    'comands is not a point that this host has',
  ].map((problem) => `A contribution of "p" was skipped: contributes.${problem}`)
  assert.deepEqual(
    messages().map((message, index) => message.slice(0, expected[index]?.length)),
    expected,
  )
})

test('what is too large, too many or no data is refused in a few messages', async (t) => {
  const { add, contributions, diagnostics } = await createHost(t)
  const circular = {}
  circular.commands = circular
  const many = Array.from({ length: 6000 }, (_, n) => `m${n}`)
  add('circular', { contributes: circular })
  add('code', { contributes: { commands: [{ command: 'code.x', title: () => 'X' }] } })
  add('large', { contributes: { commands: [{ command: 'large.x', title: 'x'.repeat(2 ** 20) }] } })
  add('text', { contributes: 'commands' })
  add('torn', { contributes: { commands: [{ command: 'torn.x', title: '\ud800' }] } })
  add('noisy', { contributes: { commands: many } })
  add('many', { contributes: { commands: commandsOf('many', ...many) } })
  await settled()
  const about = (name) => diagnostics.filter(({ plugin }) => plugin === name).map(({ message }) => message)
  assert.match(about('circular').join(), /contains itself/)
  assert.match(about('code').join(), /must be JSON data/)
  assert.match(about('large').join(), /larger than 1 MiB/)
  assert.match(about('text').join(), /must be an object/)
  assert.match(about('torn').join(), /cannot be read/)
  assert.equal(about('noisy').length, 21)
  assert.match(about('many').join(), /commands\[5000\] is past the 5000 entries/)
  assert.equal(idsIn(contributions).length, 5000)
})

test('a point of the host keeps what its validator gives, and reports what it throws', async (t) => {
  const { add, contributions, engine, messages } = await createHost(t)
  add('early', { contributes: { colours: ['red', 7] } })
  const colours = contributions.addPoint('colours', (entry) => {
    if (typeof entry !== 'string') throw new Error('A colour is text.')
    return entry.toUpperCase()
  })
  add('a-late', { contributes: { colours: 'blue' } })
  await settled()
  assert.deepEqual(colours.list(), [
    { owner: 'a-late', value: 'BLUE' },
    { owner: 'early', value: 'RED' },
  ])
  assert.deepEqual(messages(), [
    'A contribution of "early" was skipped: contributes.colours[1] was refused: A colour is text.',
  ])
  await engine.remove('early')
  assert.equal(colours.list().length, 1)
  for (const name of ['colours', 'commands'])
    assert.throws(() => contributions.addPoint(name, String), /already/)
})

test('arguments of the wrong kind are refused, and leave the registry working', async (t) => {
  const { contributions } = await createHost(t)
  const attempts = [
    () => contributions.list('command'),
    () => contributions.menu(7),
    () => contributions.menu('a', { file: new Map() }),
    () => contributions.setContext(['a']),
    () => contributions.setContext({ torn: '\ud800' }),
    () => contributions.holds('a &&'),
  ]
  for (const attempt of attempts) assert.throws(attempt, { code: 'INVALID_ARGUMENT' })
  contributions.setContext({ a: 1 })
  assert.equal(contributions.holds('a == 1 && b', { b: true }), true)
})

test('an id without a dot is the plugin’s own, so one declaration serves under any name', async (t) => {
  const { add, contributions, keybindings, manager } = await createHost(t)
  const contributes = {
    commands: { command: 'run', title: 'Run' },
    menus: { main: { command: 'run' } },
    keybindings: { command: 'run', key: 'f2' },
    configuration: { properties: { width: { default: 80 } } },
  }
  const run = function () {
    return this.call('settings', 'get', 'width')
  }
  const [, second] = ['first', 'second'].map((name) => add(name, { contributes }, { run }))
  await manager.activatePlugin('second')
  for (const entries of [contributions.menu('main'), keybindings.list()]) {
    assert.deepEqual(
      entries.map(({ command }) => command),
      ['first.run', 'second.run'],
    )
  }
  assert.equal(await second.call('commands', 'execute', 'run'), 80)
})
