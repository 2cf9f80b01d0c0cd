import assert from 'node:assert/strict'
import { describe, test } from 'node:test'
import * as theirs from '@typhonjs-plugin/eventbus'
import * as theirBuses from '@typhonjs-plugin/eventbus/buses'
import * as ours from 'mortise-engine/eventbus'
import * as ourBuses from 'mortise-engine/eventbus/buses'
import { assertSame, attempt, outcome } from './differential.js'

const one = () => 1
const membersOf = (Class) =>
  Object.getOwnPropertyNames(Class.prototype).filter((name) => name !== 'constructor')

/** Compares a scenario that starts with a bus and a proxy of it. */
function same(title, scenario) {
  const start = (library, note) => {
    const bus = new library.Eventbus('main')
    return scenario({ ...library, bus, proxy: new library.EventbusProxy(bus), note })
  }
  test(title, () => assertSame(start, ours, theirs))
}

/** Uses a getter or a method of `object`. */
function use(object, member, ...args) {
  return outcome(() => (typeof object[member] === 'function' ? object[member](...args) : object[member]))
}

test('every export and member of the published package exists', () => {
  assert.deepEqual(Object.keys(ours), Object.keys(theirs))
  for (const [name, Class] of Object.entries(theirs)) {
    assert.deepEqual(
      membersOf(Class).filter((member) => !(member in ours[name].prototype)),
      [],
      name,
    )
  }
})

test('the shared buses have the published names', () => {
  for (const [key, bus] of Object.entries(theirBuses)) assert.equal(ourBuses[key].name, bus.name)
  assert.equal(ourBuses.mainEventbus, ourBuses.eventbus)
  assert.ok(ourBuses.testEventbus instanceof ours.Eventbus)
})

describe('as on @typhonjs-plugin/eventbus', () => {
  same('wrong arguments throw the same errors', async ({ Eventbus, EventbusSecure, bus, proxy, note }) => {
    for (const wrong of [null, 1.5, [], {}]) {
      note(
        attempt(() => new Eventbus(wrong)),
        attempt(() => EventbusSecure.initialize(bus, wrong)),
      )
      note(attempt(() => EventbusSecure.initialize(bus).setEventbus(bus, wrong)))
      note(await use(bus, 'listenToBefore', wrong, new Eventbus(), 'a', one))
      for (const holder of [bus, proxy]) {
        note(
          await use(holder, 'before', wrong, 'a', one),
          await use(holder, 'before', 1, 'a', one, null, wrong),
        )
        for (const add of ['on', 'once']) note(await use(holder, add, 'a', one, null, wrong))
        for (const list of ['keys', 'keysWithOptions', 'entries']) note(await use(holder, list, wrong))
      }
      for (const list of ['proxyKeys', 'proxyKeysWithOptions', 'proxyEntries'])
        note(await use(proxy, list, wrong))
    }
  })

  same('odd names, absent callbacks and loose options', ({ bus, note }) => {
    bus.on('b  a ', one).on('2', one).on(1, one).on(undefined, one).on('none').once('none', null)
    bus.on('x', one, 0, { guard: 1, type: 'other', extra: true }).on('y', one, null, { type: 1 })
    bus.on('async', async () => {}, null, { type: 'sync' }).on('stream', async function* () {})
    bus.on({ m: one }, { first: 1 }, { second: 2 }, { guard: true }).once('twice twice', one)
    note(bus.entries(), bus.triggerSync(1), bus.triggerSync(), bus.triggerSync(''), bus.getType())
    return bus.off('').eventCount
  })

  same('a listener that throws ends the trigger', async ({ bus, note }) => {
    bus
      .on('a', () => note('first'))
      .on('a', () => JSON.parse('{'))
      .on('a b', () => note('last'))
    for (const trigger of ['trigger', 'triggerSync', 'triggerAsync']) note(await use(bus, trigger, 'a b'))
    bus.on('c', () => Promise.reject(new RangeError('late'))).on('c', one)
    return use(bus, 'triggerAsync', 'c')
  })

  same('triggerDefer waits for a later task', async ({ EventbusSecure, bus, proxy, note }) => {
    for (const holder of [bus, proxy, EventbusSecure.initialize(bus).eventbusSecure]) {
      const heard = new Promise((resolve) => bus.once('a', (...args) => resolve(note('heard', args))))
      note(holder.triggerDefer('a', 1, 2) === holder)
      note(await Promise.resolve('microtask'))
      await heard
    }
  })

  same('a destroyed proxy throws from every member', async ({ bus, proxy, note }) => {
    proxy.on('a', one).destroy()
    for (const member of membersOf(theirs.EventbusProxy)) {
      if (member !== 'createProxy') note(member, await use(proxy, member, 'a'))
    }
    return bus.callbackCount
  })

  same(
    'a proxy of a proxy goes with its parent, and createProxy makes a sibling',
    ({ EventbusProxy, bus, proxy, note }) => {
      const [child, sibling] = [new EventbusProxy(proxy), proxy.createProxy()]
      child.on('a', one).once('b', one).on('c', one).off('c')
      sibling.on('d', one)
      note(child.name, sibling.name, proxy.proxyKeys(), bus.triggerSync('a b d'))
      proxy.destroy()
      return bus.keys()
    },
  )

  same(
    'a secure view follows setEventbus until it is destroyed',
    async ({ Eventbus, EventbusSecure, bus, note }) => {
      const controls = EventbusSecure.initialize(bus.on('a', one, null, { type: 'sync' }))
      const view = controls.eventbusSecure
      const look = async () => {
        for (const member of membersOf(theirs.EventbusSecure)) {
          note(member, await use(view, member, member.startsWith('keys') ? /a/ : 'a'))
        }
      }
      note(['on', 'off', 'once', 'entries'].map((member) => member in view))
      await look()
      for (const [next, name] of [[new Eventbus('next')], [bus, 'own'], [new Eventbus('last')]]) {
        controls.setEventbus(next, name)
        await look()
      }
      controls.destroy()
      controls.setEventbus(bus)
      await look()
      return controls
    },
  )

  same('stopListening forgets an object once its listeners are gone', ({ Eventbus, bus, note }) => {
    const other = new Eventbus()
    bus.listenTo(other, 'a', one).listenTo(null, 'a', one)
    other.off('a').on('b', one, bus)
    note(bus.stopListening(other), other.keys())
    return bus.listenTo(other, 'c', one).stopListening(other) && other.keys()
  })
})

test('proxies work across the two packages', () => {
  for (const [near, far] of [
    [ours, theirs],
    [theirs, ours],
  ]) {
    const bus = new far.Eventbus().on('a', () => 0)
    const proxy = new near.EventbusProxy(bus).on('a', one, null, { type: 'sync' }).once('a', () => 2)
    assert.deepEqual(
      [bus.triggerSync('a'), bus.triggerSync('a'), bus.getType('a')],
      [[0, 1, 2], [0, 1], 'sync'],
    )
    proxy.destroy()
    assert.equal(bus.triggerSync('a'), 0)
  }
})
