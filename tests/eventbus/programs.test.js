import { test } from 'node:test'
import * as theirs from '@typhonjs-plugin/eventbus'
import * as ours from 'mortise-engine/eventbus'
import { assertSame, attempt, outcome, random } from './differential.js'

const PROGRAMS = Number(process.env.MORTISE_BUS_PROGRAMS ?? 150)
const STEPS = 60

/**
 * A random program over two buses, two proxies and a secure view. Listeners return all kinds of results, and
 * some add, remove and trigger while they run. It stays clear of the cases in differences.test.js.
 */
async function program(seed, { Eventbus, EventbusProxy, EventbusSecure }, note) {
  const { below, pick } = random(seed)
  const buses = [new Eventbus('one'), new Eventbus()]
  const proxies = [new EventbusProxy(buses[0]), new EventbusProxy(buses[0])]
  const { eventbusSecure } = EventbusSecure.initialize(pick([buses[0], proxies[0]]))
  const holders = [buses[0], buses[0], buses[1], ...proxies]
  const everyone = [...buses, ...proxies]
  // Each holder has contexts of its own: the published proxy cannot tell its listeners from equal ones.
  const contexts = new Map(
    everyone.map((holder, id) => [holder, [undefined, undefined, { id }, { id: -id - 1 }]]),
  )
  let depth = 0

  const event = () => pick(['a', 'a', 'b', 'c', 'a:b', '7', 'all'])
  const name = () => pick([event, event, event, () => `${event()} ${event()}`, () => `a \t b ${event()}`])()
  const listener = (label, result) =>
    Object.assign(
      function (...args) {
        note(label, everyone.includes(this) ? everyone.indexOf(this) : this, args)
        return result()
      },
      { label },
    )
  const meddle = () => {
    if (depth > 1) return
    depth++
    note(attempt(pick([add, remove, fire])))
    depth--
  }
  const results = [undefined, undefined, 0, null, 'text', [], [1], [1, [2]], [undefined, 3]]
  const callbacks = [
    ...results.map((result, index) => listener(`returns ${index}`, () => structuredClone(result))),
    listener('promises', () => Promise.resolve(structuredClone(pick(results)))),
    listener('meddles', meddle),
    listener('meddles too', meddle),
  ]
  const callback = () => pick(callbacks)
  const options = () =>
    pick([undefined, undefined, {}, { type: 'sync' }, { type: 'async' }, { guard: !below(3) }])
  const regex = () => pick([undefined, /a/, /^[bc]$/])

  function add() {
    const holder = pick(holders)
    const context = pick(contexts.get(holder))
    const args = below(4)
      ? [name(), callback(), context, options()]
      : [{ [name()]: callback(), c: callback() }, context]
    return pick([
      () => holder.on(...args),
      () => holder.on(...args),
      () => holder.once(...args),
      () => holder.before(below(4), ...args),
    ])()
  }
  function remove() {
    const holder = pick(holders)
    const context = pick(contexts.get(holder))
    return pick([
      () => holder.off(name()),
      () => holder.off(name(), callback(), context),
      () => holder.off(null, callback()),
      () => holder.off(null, null, contexts.get(holder)[2]),
      () => holder.off({ [name()]: callback() }, context),
      () => (depth || below(4) ? holder.off(event(), callback()) : holder.off()),
    ])()
  }
  function listen() {
    const [from, to] = pick([buses, buses.toReversed()])
    return pick([
      () => from.listenTo(to, name(), callback()),
      () => from.listenTo(to, { [name()]: callback() }),
      () => from.listenToOnce(to, name(), callback()),
      () => from.listenToBefore(below(3), to, name(), callback()),
      () =>
        from.stopListening(pick([to, undefined]), pick([name(), undefined]), pick([callback(), undefined])),
    ])()
  }
  function fire(methods = ['trigger', 'triggerSync']) {
    const args = Array.from({ length: below(6) }, (_, index) => index)
    return pick([...holders, eventbusSecure])[pick(methods)](name(), ...args)
  }
  function look() {
    const holder = pick(holders)
    const [proxy, report] = [pick(proxies), {}]
    return pick([
      () => [holder.eventCount, holder.callbackCount, holder.entries(regex())],
      () => [holder.keys(regex()), holder.keysWithOptions(regex()), eventbusSecure.keysWithOptions(regex())],
      () => [holder.getOptions(name()), holder.getType(name()), holder.isGuarded(name(), report), report],
      () => [proxy.proxyEventCount, proxy.proxyCallbackCount, proxy.proxyEntries(regex())],
      () => [proxy.proxyKeys(regex()), proxy.proxyKeysWithOptions(regex())],
    ])()
  }
  const rarely = () => (below(8) ? look() : proxies[1].destroy())

  for (let step = 0; step < STEPS; step++) {
    const action = pick([
      add,
      add,
      add,
      remove,
      listen,
      fire,
      fire,
      () => fire(['triggerAsync']),
      look,
      rarely,
    ])
    note(
      step,
      action.name,
      await outcome(action),
      everyone.map((holder) => attempt(() => holder.callbackCount).returned),
    )
  }
  return buses.map((bus) => bus.entries())
}

test(`${PROGRAMS} random bus programs run as on @typhonjs-plugin/eventbus`, async () => {
  for (let seed = 1; seed <= PROGRAMS; seed++) {
    await assertSame((library, note) => program(seed, library, note), ours, theirs, `seed ${seed}`)
  }
})
