import assert from 'node:assert/strict'
import { test } from 'node:test'
import { until } from '../support/until.js'
import { commandsOf, createHost, settled } from './support.js'

/** A host whose `bind` adds a plugin with the commands `one` and `two`, and whose `ran` lists what they did. */
async function setUp(t) {
  const host = await createHost(t)
  const ran = []
  function bind(name, keybindings, profile = { permissions: [] }) {
    const record = (method) =>
      function (...args) {
        ran.push([`${name}.${method}`, this.currentRequest?.from ?? 'the host', ...args].join(' '))
      }
    const contributes = { commands: commandsOf(name, 'one', 'two'), keybindings }
    return host.add(name, { ...profile, contributes }, { one: record('one'), two: record('two') })
  }
  /** Says whether the press was taken. */
  function press(fields) {
    const event = Object.assign(
      new Event('keydown', { cancelable: true }),
      { code: '', getModifierState: () => false },
      fields,
    )
    host.keybindings.handle(event)
    return event.defaultPrevented
  }
  const active = () =>
    host.keybindings.list().flatMap((each) => (each.active ? `${each.key} ${each.command}` : []))
  return { ...host, ran, bind, press, active }
}

test('the user goes before the host, the host before plugins, and a later entry before an earlier', async (t) => {
  const { bind, active, keybindings, contributions, engine } = await setUp(t)
  bind('b', [{ key: 'f2', command: 'b.one' }])
  bind('a', [
    { key: 'f2', command: 'a.one' },
    { key: 'f2', command: 'a.two', when: 'editing' },
  ])
  assert.deepEqual(active(), ['f2 a.one'])
  contributions.setContext({ editing: true })
  assert.deepEqual(active(), ['f2 a.two'])
  bind('shell', [{ key: 'F2', command: 'shell.one' }], {})
  assert.deepEqual(active(), ['f2 shell.one'])
  keybindings.setUserBindings([{ key: 'f2', command: 'b.two' }])
  assert.deepEqual(active(), ['f2 b.two'])
  await engine.remove('b')
  assert.deepEqual(active(), ['f2 shell.one'])
})

test('the user removes one key of a command, or all, and hears of a malformed rule', async (t) => {
  const { bind, active, keybindings } = await setUp(t)
  bind(
    'p',
    ['f1', 'f2'].map((key) => ({ key, command: 'p.one' })),
  )
  const problems = keybindings.setUserBindings([
    { key: 'f1', command: '-p.one' },
    { key: 'hyper+a', command: 'p.two' },
  ])
  assert.match(problems.join(), /^keybindings\[1\]\.key has "hyper"/)
  assert.deepEqual(active(), ['f2 p.one'])
  keybindings.setUserBindings([{ command: '-p.one' }, { key: 'g', command: 'p.one' }])
  assert.deepEqual(active(), ['g p.one'])
})

test('each platform has its own variant', async (t) => {
  const original = Object.getOwnPropertyDescriptor(globalThis, 'navigator')
  t.after(() =>
    original ? Object.defineProperty(globalThis, 'navigator', original) : delete globalThis.navigator,
  )
  const expected = {
    MacIntel: ['meta+k p.one'],
    Win32: ['f3 p.two', 'ctrl+k p.one'],
    'Linux x86_64': ['ctrl+k p.one'],
  }
  for (const [platform, keys] of Object.entries(expected)) {
    Object.defineProperty(globalThis, 'navigator', { value: { platform }, configurable: true })
    const { bind, active, contributions } = await setUp(t)
    bind('p', [
      { key: 'ctrl+k', mac: 'cmd+k', command: 'p.one' },
      { win: 'f3', command: 'p.two' },
    ])
    assert.deepEqual(active(), keys)
    assert.equal(contributions.holds('isMac'), platform === 'MacIntel')
  }
})

test('a chord takes two presses, and a plugin’s chord cannot swallow a key of the host', async (t) => {
  const { bind, press, ran, active } = await setUp(t)
  bind('p', [{ key: 'ctrl+k ctrl+s', command: 'p.one', args: 'all' }])
  const ctrl = (key) => press({ key, ctrlKey: true })
  assert.deepEqual([ctrl('s'), ctrl('k'), ctrl('x'), ctrl('s')], [false, true, true, false])
  assert.deepEqual([ctrl('k'), ctrl('Control'), ctrl('s')], [true, false, true])
  await until(() => ran.length)
  assert.deepEqual(ran, ['p.one the host all'])
  bind('shell', [{ key: 'ctrl+k', command: 'shell.one' }], {})
  assert.deepEqual(active(), ['ctrl+k shell.one'])
})

test('keys are read on any layout, and what is being typed is left alone', async (t) => {
  const { bind, press } = await setUp(t)
  const keys = ['ctrl+z', 'ctrl+shift+/', 'ctrl+alt+q', 'alt+left', 'ctrl+numpad_add', 'ctrl+space']
  bind(
    'p',
    keys.map((key) => ({ key, command: 'p.one' })),
  )
  const taken = [
    { key: 'z', code: 'KeyY', ctrlKey: true },
    { key: 'я', code: 'KeyZ', ctrlKey: true },
    { key: '?', code: 'Slash', ctrlKey: true, shiftKey: true },
    { key: 'ArrowLeft', code: 'ArrowLeft', altKey: true },
    { key: '+', code: 'NumpadAdd', ctrlKey: true },
    { key: ' ', code: 'Space', ctrlKey: true },
  ]
  const left = [
    { key: 'y', code: 'KeyZ', ctrlKey: true },
    { key: '@', code: 'KeyQ', ctrlKey: true, altKey: true, getModifierState: () => true },
    { key: 'z', code: 'KeyZ', ctrlKey: true, isComposing: true },
    {},
  ]
  assert.deepEqual(taken.filter(press), taken)
  assert.deepEqual(left.filter(press), [])
})

test('a key for another plugin’s command needs the grant, and a failure is a diagnostic', async (t) => {
  const { bind, press, ran, active, add, messages } = await setUp(t)
  bind('files', [])
  bind('a-stranger', [{ key: 'f2', command: 'files.one' }])
  assert.deepEqual(active(), [])
  bind('granted', [{ key: 'f2', command: 'files.one' }], { permissions: ['files.one'] })
  press({ key: 'F2' })
  await until(() => ran.length)
  assert.deepEqual(ran, ['files.one granted'])

  const contributes = { commands: commandsOf('bad', 'x'), keybindings: { key: 'f3', command: 'bad.x' } }
  add('bad', { contributes }, { x: () => Promise.reject(new Error('Broken')) })
  press({ key: 'F3' })
  await until(() => messages().length)
  assert.deepEqual(messages(), ['The command "bad.x" (f3) failed: Broken'])
})

test('a plugin is told only the keys that it may run, and what it forwards runs as itself', async (t) => {
  const { bind, ran, manager, contributions } = await setUp(t)
  bind(
    'shell',
    [
      { key: 'f1', command: 'shell.one', when: '!busy' },
      { key: 'f2', command: 'shell.two' },
    ],
    {},
  )
  const frame = bind('frame', [], { permissions: ['keybindings.*', 'on:keybindings.changed', 'shell.one'] })
  await manager.activatePlugin('frame')
  assert.deepEqual(await frame.call('keybindings', 'getForwarded'), ['f1'])
  const forwarded = await Promise.all(
    ['f1', 'f2', {}].map((keys) => frame.call('keybindings', 'forward', keys)),
  )
  assert.deepEqual(forwarded, [true, false, false])
  await until(() => ran.length)
  assert.deepEqual(ran, ['shell.one frame'])

  let changes = 0
  frame.on('keybindings', 'changed', () => changes++)
  for (const context of [{ unrelated: 1 }, { busy: true }]) {
    contributions.setContext(context)
    await settled()
  }
  assert.equal(changes, 1)
  assert.deepEqual(await frame.call('keybindings', 'getForwarded'), [])
})
