import assert from 'node:assert/strict'
import { failure, MINUTE, never, scenario, SECOND, sleep, states, watch } from './scenario.js'

scenario('past maxPendingCalls only the flooding plugin is refused, at once', async (ide) => {
  await ide.start('files', { read: () => sleep(10) })
  const flood = await ide.start('flood')
  flood.setOptions({ maxPendingCalls: 3 })
  const calls = [flood, flood, flood, flood, ide.app].map((caller) => watch(caller.call('files', 'read')))
  await ide.advance()
  assert.deepEqual(states(calls), ['pending', 'pending', 'pending', 'LIMIT_EXCEEDED', 'pending'])
  failure('LIMIT_EXCEEDED', /flood/, /maxPendingCalls/)(calls[3].reason)
  await ide.advance(100)
  const again = watch(flood.call('files', 'read'))
  await ide.advance(20)
  assert.deepEqual(states([calls[4], again]), ['resolved', 'resolved'])
})

scenario('every way that a call ends frees its place', async ({ start, add, manager, advance }) => {
  await start('tool', { hang: never, fail: assert.fail })
  add('broken', { ping() {} }, { activate: assert.fail })
  const caller = await start('caller')
  caller.setOptions({ maxPendingCalls: 1 })
  const ends = [
    ['tool', 'hang', () => advance(11 * SECOND)],
    ['tool', 'hang', () => caller.cancel('tool')],
    ['tool', 'hang', () => manager.deactivatePlugin('tool')],
    ['tool', 'fail'],
    ['tool', 'hidden'],
    ['broken', 'ping'],
    ['nobody', 'ping'],
  ]
  for (const [name, method, end] of ends) {
    watch(caller.call(name, method))
    await advance()
    await end?.()
    assert.equal(await caller.call('manager', 'isActive', 'caller'), true)
  }
})

scenario('calls that wait for an activation count towards the limit', async ({ app, add, advance }) => {
  add('lazy', { read() {} }, { activate: () => sleep(50) })
  app.setOptions({ maxPendingCalls: 2 })
  const calls = [1, 2, 3].map(() => watch(app.call('lazy', 'read')))
  await advance(100)
  assert.deepEqual(states(calls), ['resolved', 'resolved', 'LIMIT_EXCEEDED'])
})

scenario('by default a plugin may have 100,000 calls pending, answered in order', async ({ app, start }) => {
  let answered = 0
  await start('counter', { next: () => answered++ })
  const calls = Array.from({ length: 100_000 }, () => app.call('counter', 'next'))
  await assert.rejects(app.call('counter', 'next'), failure('LIMIT_EXCEEDED'))
  assert.ok((await Promise.all(calls)).every((value, index) => value === index))
})

scenario('past maxSubscriptions a plugin is refused until it drops one', async ({ app, start }) => {
  const greedy = await start('greedy')
  greedy.setOptions({ maxSubscriptions: 2 })
  greedy.on('app', 'a', () => {})
  const dispose = greedy.subscribe('app', 'b', () => {})
  greedy.on('app', 'a', () => {})
  for (const verb of ['on', 'once', 'subscribe']) {
    assert.throws(
      () => greedy[verb]('app', 'c', () => {}),
      failure('LIMIT_EXCEEDED', /greedy/, /maxSubscriptions/),
    )
  }
  for (const event of ['a', 'b', 'c']) app.on('app', event, () => {})
  dispose()
  greedy.on('app', 'c', () => {})
})

scenario('by default a plugin may have 10,000 subscriptions', async ({ app }) => {
  for (let index = 0; index < 10_000; index++) app.on('app', `event${index}`, () => {})
  assert.throws(() => app.on('app', 'more', () => {}), failure('LIMIT_EXCEEDED'))
})

for (const queueTimeout of [Infinity, 2 ** 31, Number.MAX_SAFE_INTEGER]) {
  scenario(`a queueTimeout of ${queueTimeout} does not expire early`, async ({ app, start, advance }) => {
    const tool = await start('tool', { work: () => sleep(60 * MINUTE) })
    tool.setOptions({ queueTimeout })
    const call = watch(app.call('tool', 'work'))
    await advance(61 * MINUTE)
    assert.equal(call.state, 'resolved')
  })
}

scenario('a short deadline is kept while a long one is running', async ({ app, start, advance }) => {
  const [patient, hasty] = [await start('patient', { hang: never }), await start('hasty', { hang: never })]
  patient.setOptions({ queueTimeout: 20 * MINUTE })
  hasty.setOptions({ queueTimeout: 100 })
  const calls = [watch(app.call('patient', 'hang'))]
  await advance(MINUTE)
  calls.push(watch(app.call('hasty', 'hang')))
  await advance(90)
  assert.deepEqual(states(calls), ['pending', 'pending'])
  await advance(30)
  assert.deepEqual(states(calls), ['pending', 'TIMEOUT'])
  await advance(20 * MINUTE)
})

scenario('a call gets its whole time, however recently another ended', async ({ app, start, advance }) => {
  await start('tool', { work: (delay) => sleep(delay) })
  for (const pause of [0, 5 * SECOND, 9.9 * SECOND, MINUTE]) {
    await Promise.all([app.call('tool', 'work', 0), advance(pause)])
    const call = watch(app.call('tool', 'work', 9.9 * SECOND))
    await advance(10 * SECOND)
    assert.equal(call.state, 'resolved')
  }
})
