// Where we differ from @typhonjs-plugin/eventbus on purpose. docs/migration.md lists these.
import assert from 'node:assert/strict'
import { test } from 'node:test'
import { Eventbus, EventbusProxy } from 'mortise-engine/eventbus'
import { overflowBuses } from './overflow.js'

const one = () => 1

test('a proxy leaves an equal listener that is not its own', () => {
  const [bus, context] = [new Eventbus(), {}]
  bus.on('a', one, context)
  new EventbusProxy(bus).on('a', one, context).destroy()
  assert.equal(bus.callbackCount, 1)
})

test('the names of Object.prototype are ordinary events', () => {
  const bus = new Eventbus().on('a', one)
  assert.equal(bus.triggerSync('toString'), undefined)
  bus.on('constructor __proto__', one).once('__proto__', one)
  assert.deepEqual(bus.triggerSync('constructor __proto__'), [1, 1, 1])
  assert.deepEqual([...bus.off('__proto__').keys()], ['a', 'constructor'])
})

test('an array that a listener returns is not changed', () => {
  const kept = [1]
  const bus = new Eventbus().on('a', () => kept).on('b', () => 2)
  assert.deepEqual([bus.triggerSync('a b'), kept], [[1, 2], [1]])
})

test('a stray space in off does not empty the bus', () => {
  assert.deepEqual([...new Eventbus().on('a b', one).off('a ').keys()], ['b'])
})

test('what is not a callback, a name or a bus is refused at once', () => {
  const bus = new Eventbus()
  assert.throws(() => bus.on({ a: one, b: 3 }), new TypeError(`The callback for 'b' is not a function.`))
  assert.equal(bus.callbackCount, 0)
  assert.throws(() => bus.trigger({ a: 1 }), new TypeError(`'name' is not a string`))
  assert.throws(() => new EventbusProxy(), new TypeError(`'eventbus' is not an Eventbus.`))
})

test('off() during a trigger spares the later names of its list', () => {
  const bus = new Eventbus()
  bus.on('a', () => void bus.off()).on('b', one)
  assert.equal(bus.triggerSync('a b'), undefined)
})

test('listenTo takes a proxy, or any object with on and off', () => {
  const bus = new Eventbus()
  const proxy = new EventbusProxy(bus)
  const emitter = { on: (...args) => bus.on(...args), off: (...args) => bus.off(...args) }
  const listener = new Eventbus().listenTo(proxy, 'a', one).listenToOnce(emitter, 'a', () => 2)
  assert.deepEqual([bus.triggerSync('a'), bus.triggerSync('a')], [[1, 2], 1])
  listener.stopListening()
  assert.equal(bus.callbackCount, 0)
})

test('a destroyed proxy makes no other', () => {
  const proxy = new EventbusProxy(new Eventbus())
  proxy.destroy()
  assert.throws(() => proxy.createProxy(), ReferenceError)
})

test('a once listener may destroy its own proxy', () => {
  const bus = new Eventbus()
  const proxy = new EventbusProxy(bus).once('a', () => (proxy.destroy(), 1))
  assert.equal(bus.triggerSync('a'), 1)
})

test('a stack that overflows at any point of on, trigger or off leaves the bus working', () => {
  for (const result of overflowBuses({ Eventbus, EventbusProxy })) assert.deepEqual(result, [1, 1])
})
