import assert from 'node:assert/strict'
import { describe, test } from 'node:test'
import { setImmediate as nextTask } from 'node:timers/promises'
import { fileURLToPath } from 'node:url'
import BackboneEvents from 'backbone-esnext-events'
import { Eventbus } from 'mortise-engine/eventbus'
import PluginManager from 'mortise-engine/modules/classic'
import TheirManager from 'typhonjs-plugin-manager'
import { assertSame, attempt, membersOf, outcome, random } from '../eventbus/differential.js'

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
    sometimes: () => (name === 'b' ? name : undefined),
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
  const method = () => pick(['echo', 'only_a', 'absent', 'sometimes'])
  const call = () => [method(), pick([undefined, 1, [1, 2]]), names()]
  const option = () =>
    pick(['noEventAdd', 'noEventOptions', 'noEventRemoval', 'throwNoMethod', 'throwNoPlugin'])
  return [
    ['add', 'add', () => [module(name(), note), { data: 1 }]],
    ['addAsync', 'async:add', () => [module(name(), note), { data: 1 }]],
    ['addAllAsync', 'async:add:all', () => [[module(name(), note), module(name(), note)]]],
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
    ['invokeAsyncEvent', 'async:invoke:event', () => [pick(['mark', 'absent']), { a: 0 }, { z: 1 }, names()]],
    ['invokeSync', 'sync:invoke', call],
    ['invokeSyncEvent', 'sync:invoke:event', () => [pick(['mark', 'absent']), { a: 0 }, { z: 1 }, names()]],
    [
      'isValidConfig',
      'is:valid:config',
      () => [pick([{}, { name: 'a', target: new URL('file:///a') }, module('a')])],
    ],
    ['remove', 'remove', () => [name()]],
    ['removeAsync', 'async:remove', () => [name()]],
    ['removeAllAsync', 'async:remove:all', () => []],
    ['removeAll', 'remove:all', () => []],
    ['setExtraEventData', 'set:extra:event:data', () => [{ extra: below(9) }]],
    ['setOptions', 'set:options', () => [{ [option()]: !below(2) }]],
    ['setPluginEnabled', 'set:plugin:enabled', () => [name(), !below(2)]],
    ['setPluginsEnabled', 'set:plugins:enabled', () => [[name(), name()], !below(2)]],
  ]
}

describe('as in typhonjs-plugin-manager, on its own kind of bus', () => {
  const compare = (scenario, message) => assertSame(scenario, PluginManager, TheirManager, message)

  test('every public member and every event exists', () => {
    const surfaceOf = (Manager) => {
      const eventbus = new BackboneEvents()
      const manager = new Manager({ eventbus })
      return { manager, proxy: manager.createEventProxy(), events: eventbus.getEventNames() }
    }
    const [ours, theirs] = [surfaceOf(PluginManager), surfaceOf(TheirManager)]
    for (const part of ['manager', 'proxy']) {
      const missing = membersOf(theirs[part].constructor).filter((member) => !(member in ours[part]))
      assert.deepEqual(missing, [])
    }
    const documentedOnly = ['plugins:invoke:async', 'plugins:invoke:sync', 'plugins:invoke:sync:event']
    assert.deepEqual(ours.events.toSorted(), [...theirs.events, ...documentedOnly].toSorted())
  })

  test('the asynchronous methods wait for hooks, methods and listeners', () =>
    compare(async (Manager, note) => {
      const eventbus = new BackboneEvents()
      const manager = new Manager({ eventbus })
      const slowly = (step) => async (event) => {
        note(step, 'begins')
        await nextTask()
        note(step, 'ends', event.data)
      }
      const slow = (name) => ({
        name,
        instance: { onPluginLoad: slowly('load'), onPluginUnload: slowly('unload'), work: slowly('work') },
      })
      for (const what of ['added', 'removed'])
        eventbus.on(`typhonjs:plugin:manager:plugin:${what}`, slowly(what))
      note(await manager.addAsync(slow('a')))
      note(await manager.addAllAsync([slow('b'), slow('a')]))
      note(await manager.invokeAsyncEvent('work', { copied: 1 }))
      return [await manager.removeAsync('a'), manager.getPluginNames()]
    }))

  test('both buses hear of a move', () =>
    compare(async (Manager, note) => {
      const buses = ['first', 'second', 'third'].map((name) => new BackboneEvents().setEventbusName(name))
      for (const bus of buses) {
        for (const what of ['removed', 'set']) {
          bus.on(`typhonjs:plugin:manager:eventbus:${what}`, ({ oldEventbus, newEventbus, ...prefixes }) =>
            note(
              what,
              [bus, oldEventbus, newEventbus].map((one) => buses.indexOf(one)),
              prefixes,
            ),
          )
        }
      }
      const manager = new Manager({ eventbus: buses[0] })
      manager.setEventbus(buses[1], 'next')
      const moving = manager.setEventbusAsync(buses[2])
      note(buses.map((bus) => bus.triggerSync('plugins:get:plugin:names')))
      return (await moving) === manager
    }))

  test('a removed module loses its _eventbus, unless it is frozen', () =>
    compare(async (Manager, note) => {
      const manager = new Manager({ eventbus: new BackboneEvents() })
      for (const remove of ['remove', 'removeAsync']) {
        for (const instance of [{ _eventbus: 'kept' }, Object.freeze({ _eventbus: 'kept' })]) {
          manager.add({ name: 'a', instance })
          note(instance._eventbus)
          note(await manager[remove]('a'), instance._eventbus)
        }
      }
    }))

  test('a proxy counts and lists its own listeners', () =>
    compare((Manager, note) => {
      const proxy = new Manager({ eventbus: new BackboneEvents() }).createEventProxy()
      const look = () => {
        note(proxy.eventCount, proxy.getEventNames())
        proxy.forEachEvent(note)
      }
      proxy
        .on('a', () => 1)
        .on('a', () => 2)
        .on('b', () => 3, { own: true })
      look()
      proxy.off('b')
      look()
      proxy.destroy()
      look()
      return attempt(() => proxy.forEachEvent(3))
    }))

  test('a name is escaped as a target', () =>
    compare((Manager) => {
      const manager = new Manager({ eventbus: new BackboneEvents() })
      return ['../a/b', '...a', 'a\\b'].map((name) => manager.add({ name, instance: {} }))
    }))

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
        await eventbus.triggerAsync(
          choices.pick(['plugins:destroy:manager', 'plugins:async:destroy:manager']),
        )
        note(eventbus.getEventNames())
        for (const member of membersOf(TheirManager)) {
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
      const members = [
        ...stepsOf(random(1), note).map(([member]) => member),
        'setEventbus',
        'setEventbusAsync',
      ]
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
