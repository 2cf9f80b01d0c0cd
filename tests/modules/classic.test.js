import assert from 'node:assert/strict'
import { describe, test } from 'node:test'
import { fileURLToPath } from 'node:url'
import BackboneEvents from 'backbone-esnext-events'
import { Eventbus } from 'mortise-engine/eventbus'
import PluginManager from 'mortise-engine/modules/classic'
import TheirManager from 'typhonjs-plugin-manager'
import { assertSame, outcome, random } from '../eventbus/differential.js'

process.chdir(fileURLToPath(new URL('.', import.meta.url)))

const module = (name, note = () => {}) => ({
  name,
  options: { of: name },
  instance: {
    onPluginLoad({ eventbus, extra, pluginName, pluginOptions }) {
      note('load', pluginName, pluginOptions, extra, eventbus?.getEventbusName())
      eventbus?.on(`${name}:ping`, () => name).on('ping', () => name)
    },
    onPluginUnload: ({ pluginName }) => note('unload', pluginName),
    echo: (...args) => [name, ...args],
    later: async () => name,
    mark: ({ data, extra }) => void (data[name] = extra),
    [`only_${name}`]: () => null,
  },
})

/** Each method of the manager, its event, and a maker of its arguments. */
function stepsOf({ below, pick }, note) {
  const name = () => pick(['a', 'b', 'c'])
  const names = () => pick([undefined, name(), [name(), name()], []])
  const enabled = () => pick([undefined, true, false])
  const method = () => pick(['echo', 'only_a', 'absent'])
  const call = () => [method(), pick([undefined, 1, [1, 2]]), names()]
  const option = () =>
    pick(['noEventAdd', 'noEventOptions', 'noEventRemoval', 'throwNoMethod', 'throwNoPlugin'])
  return [
    ['add', 'add', () => [module(name(), note), { data: 1 }]],
    ['addAll', 'add:all', () => [[module(name(), note), module(name(), note)]]],
    ['getAllPluginData', 'get:all:plugin:data', () => [enabled()]],
    ['getExtraEventData', 'get:extra:event:data', () => []],
    ['getMethodNames', 'get:method:names', () => [enabled()]],
    ['getOptions', 'get:options', () => []],
    ['getPluginData', 'get:plugin:data', () => [name()]],
    ['getPluginEnabled', 'get:plugin:enabled', () => [name()]],
    ['getPluginEventNames', 'get:plugin:event:names', () => [name()]],
    ['getPluginMethodNames', 'get:plugin:method:names', () => [enabled()]],
    ['getPluginNames', 'get:plugin:names', () => [enabled()]],
    ['getPluginOptions', 'get:plugin:options', () => [name()]],
    ['getPluginsByEventName', 'get:plugins:by:event:name', () => [pick(['ping', 'a:ping'])]],
    ['getPluginsEnabled', 'get:plugins:enabled', () => [[name(), name()]]],
    ['getPluginsEventNames', 'get:plugins:event:names', () => [names()]],
    ['hasMethod', 'has:method', () => [method()]],
    ['hasPlugin', 'has:plugin', () => [name()]],
    ['invoke', 'invoke', call],
    ['invokeAsync', 'async:invoke', () => [pick([method(), 'later']), 1, names()]],
    ['invokeSync', 'sync:invoke', call],
    ['invokeSyncEvent', 'sync:invoke:event', () => [pick(['mark', 'absent']), { a: 0 }, { z: 1 }, names()]],
    [
      'isValidConfig',
      'is:valid:config',
      () => [pick([{}, { name: 'a', target: new URL('file:///a') }, module('a')])],
    ],
    ['remove', 'remove', () => [name()]],
    ['removeAll', 'remove:all', () => []],
    ['setExtraEventData', 'set:extra:event:data', () => [{ extra: below(9) }]],
    ['setOptions', 'set:options', () => [{ [option()]: !below(2) }]],
    ['setPluginEnabled', 'set:plugin:enabled', () => [name(), !below(2)]],
    ['setPluginsEnabled', 'set:plugins:enabled', () => [[name(), name()], !below(2)]],
  ]
}

describe('as in typhonjs-plugin-manager, on its own kind of bus', () => {
  const compare = (scenario, message) => assertSame(scenario, PluginManager, TheirManager, message)

  test('random programs, through methods and events', async () => {
    for (let seed = 1; seed <= 30; seed++) {
      await compare(async (Manager, note) => {
        const choices = random(seed)
        const eventbus = new BackboneEvents().setEventbusName('main')
        const manager = new Manager({ eventbus }, { extra: 'first' })
        const steps = stepsOf(choices, note)
        for (const what of ['added', 'enabled', 'removed'])
          eventbus.on(`typhonjs:plugin:manager:plugin:${what}`, note)
        eventbus.on('log:warn', note)
        for (let turn = 0; turn < 100; turn++) {
          const [member, event, makeArgs] = choices.below(8) ? choices.pick(steps) : steps[0]
          const args = makeArgs()
          // We unload a disabled module too.
          if (member.startsWith('remove')) manager.setPluginsEnabled(['a', 'b', 'c'], true)
          const viaBus = () => eventbus.triggerSync(`plugins:${event}`, ...args)
          note(
            member,
            args,
            await outcome(choices.pick([viaBus, () => manager[member](...args)])),
            eventbus.triggerSync('ping'),
          )
        }
        manager.setPluginsEnabled(['a', 'b', 'c'], true)
        eventbus.trigger('plugins:destroy:manager')
        note(eventbus.getEventNames())
        for (const member of ['add', 'getPluginNames', 'hasPlugin', 'invoke', 'remove', 'destroy']) {
          note(member, await outcome(() => manager[member]('a')))
        }
      }, `seed ${seed}`)
    }
  })

  test('targets, and no bus at all', () =>
    compare((Manager, note) => {
      const manager = new Manager({ eventbus: new BackboneEvents() })
      const common = fileURLToPath(new URL('fixtures/quiet.cjs', import.meta.url))
      note(
        manager.addAll([
          module('a', note),
          { name: 'b', target: './fixtures/quiet.cjs' },
          { name: 'c', target: common },
          { name: 'path' },
        ]),
      )
      const alone = new Manager()
      alone.add(module('a', note))
      return [
        manager.invokeSync('greet', 'you'),
        alone.getEventbus(),
        alone.createEventProxy(),
        alone.getPluginEventNames('a'),
      ]
    }))

  test('pluginsEnabled: false silences methods, but not hooks', () =>
    compare((Manager, note) => {
      const manager = new Manager()
      manager.setOptions({ pluginsEnabled: false, throwNoPlugin: true })
      manager.add(module('a', note))
      return [manager.invokeSync('echo'), manager.invokeSyncEvent('mark'), manager.remove('a')]
    }))

  test('wrong arguments throw the same errors', () =>
    compare(async (Manager, note) => {
      const manager = new Manager()
      const members = [...stepsOf(random(1), note).map(([member]) => member), 'setEventbus']
      // Given a number for a list, these three fail there with whatever the runtime says.
      for (const member of members.filter((one) => !/^(get|set)Plugins(Enabled|EventNames)$/.test(one))) {
        for (const args of [[3], ['a', 3, 3]])
          note(member, args, await outcome(() => manager[member](...args)))
      }
      for (const wrong of [{ name: 3 }, { name: 'a', target: 3 }, { name: 'a', options: 3 }]) {
        note(await outcome(() => manager.add(wrong)))
      }
      return [await outcome(() => manager.add({ name: 'a' }, 3)), await outcome(() => new Manager(3))]
    }))
})

test('the documented events work on our bus', async () => {
  const eventbus = new Eventbus()
  new PluginManager({ eventbus }, 'extra').addAll([module('a'), module('b')])
  assert.deepEqual(eventbus.triggerSync('plugins:invoke:sync', 'echo', [1], 'b'), ['b', 1])
  assert.deepEqual(await eventbus.triggerAsync('plugins:invoke:async', 'later'), ['a', 'b'])
  assert.equal(eventbus.triggerSync('plugins:invoke:sync:event', 'mark', {}, {}, 'a').a, 'extra')
  assert.deepEqual(
    ['a', 'b', 'c'].map((name) => eventbus.triggerSync('plugins:has:plugin:method', name, 'only_a')),
    [true, false, false],
  )
  const proxy = eventbus
    .triggerSync('plugins:create:event:proxy')
    .createEventProxy()
    .on('x', () => {})
  const visited = []
  proxy.forEachEvent((name) => visited.push(name))
  assert.deepEqual(visited, ['x'])
})

test('setEventbus moves the modules, and destroy leaves both buses empty', () => {
  const [first, second] = [new Eventbus(), new Eventbus()]
  const manager = new PluginManager({ eventbus: first })
  manager.add(module('a'))
  assert.equal(manager.setEventbus(second, 'next'), manager)
  assert.equal(second.triggerSync('ping'), 'a')
  assert.equal(second.triggerSync('next:get:plugin:data', 'a').plugin.scopedName, 'next:a')
  manager.destroy()
  assert.deepEqual([first.callbackCount, second.callbackCount], [0, 0])
})

test('a module whose hook throws leaves no listener', () => {
  const eventbus = new Eventbus()
  const manager = new PluginManager({ eventbus })
  const listen = (event) => event.eventbus.on('ping', () => 1)
  const fail = (event) => listen(event).absent()
  assert.throws(() => manager.add({ name: 'a', instance: { onPluginLoad: fail } }), TypeError)
  manager.add({ name: 'b', instance: { onPluginLoad: listen, onPluginUnload: fail } })
  assert.throws(() => manager.remove('b'), TypeError)
  assert.deepEqual([manager.getPluginNames(), eventbus.triggerSync('ping')], [[], undefined])
})
