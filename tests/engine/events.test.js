import assert from 'node:assert/strict'
import { failure, scenario } from './scenario.js'

const fault = new Error('listener broke')
const faultyListeners = {
  throws() {
    throw fault
  },
  rejects: () => Promise.reject(fault),
}

for (const [kind, listener] of Object.entries(faultyListeners)) {
  scenario(`a listener that ${kind} affects no one else, and the host is told`, async (ide) => {
    const [bad, good, late] = [await ide.start('bad'), await ide.start('good'), await ide.start('late')]
    const heard = []
    bad.on('app', 'saved', listener)
    good.on('app', 'saved', (path) => heard.push(path))
    ide.app.emit('saved', 'a.sol')
    late.on('app', 'saved', listener)
    await ide.advance()
    assert.deepEqual(heard, ['a.sol'])
    const reports = ide.reported('LISTENER_FAILED')
    assert.deepEqual(
      reports.map(({ plugin, cause }) => [plugin, cause]),
      [
        ['bad', fault],
        ['late', fault],
      ],
    )
    assert.match(reports[0].message, /saved/)
  })
}

scenario('a once is used up even if it throws or emits again', async ({ app }) => {
  let calls = 0
  app.once('app', 'thrown', () => (calls++, assert.fail()))
  app.once('app', 'nested', () => (calls++, app.emit('nested')))
  for (const event of ['thrown', 'thrown', 'nested']) app.emit(event)
  assert.equal(calls, 2)
})

scenario('subscribe allows many listeners, each with its own disposer', async ({ app, row }) => {
  const heard = []
  const note = (value) => heard.push(value)
  app.on('app', 'saved', (value) => note(`on ${value}`))
  const [first, second] = [app.subscribe('app', 'saved', note), app.subscribe('app', 'saved', note)]
  app.emit('saved', 1)
  first()
  first()
  app.emit('saved', 2)
  second()
  app.emit('saved', 3)
  assert.deepEqual(heard, ['on 1', 1, 1, 'on 2', 2, 'on 3'])
  assert.equal(row('app').subscriptions, 1)
})

scenario('a disposer from before a restart removes nothing after it', async ({ app, start, manager }) => {
  const heard = []
  const tool = await start('tool')
  const stale = tool.subscribe('app', 'saved', () => heard.push('stale'))
  await manager.toggleActive('tool')
  await manager.toggleActive('tool')
  tool.subscribe('app', 'saved', () => heard.push('fresh'))
  stale()
  app.emit('saved')
  assert.deepEqual(heard, ['fresh'])
})

scenario('a listener removed during an emit is not called', async ({ app, start, diagnostics }) => {
  const heard = []
  const other = await start('other')
  app.on('app', 'saved', () => {
    other.off('app', 'saved')
    dispose()
    other.subscribe('app', 'unrelated', () => heard.push('unrelated'))
  })
  other.on('app', 'saved', () => heard.push('on'))
  const dispose = other.subscribe('app', 'saved', () => heard.push('subscribe'))
  app.emit('saved')
  assert.deepEqual([heard, diagnostics], [[], []])
})

scenario('an emitter and an event name never run together', async ({ app, start }) => {
  const heard = []
  const [a, forger] = [await start('a'), await start('a] b')]
  app.on('a', 'b] c', (value) => heard.push(value))
  forger.emit('c', 'forged')
  a.emit('b] c', 'real')
  assert.deepEqual(heard, ['real'])
})

scenario('off for an event that nobody listens to does nothing', async ({ app, row }) => {
  app.on('app', 'saved', () => {})
  app.off('nobody', 'saved')
  assert.equal(row('app').subscriptions, 1)
})

scenario('subscribe refuses a listener that is not a function', async ({ app, row }) => {
  assert.throws(() => app.subscribe('app', 'saved'), failure('INVALID_ARGUMENT'))
  assert.equal(row('app').subscriptions, 0)
})
