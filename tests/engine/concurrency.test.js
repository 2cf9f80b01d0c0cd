import assert from 'node:assert/strict'
import { failure, never, scenario, SECOND, sleep, states, watch } from './scenario.js'

const concurrent = (name) => ({ name, concurrent: true })

scenario('a concurrent plugin takes calls in parallel, each with its own deadline', async (ide) => {
  await ide.start(concurrent('net'), { fetch: (delay) => sleep(delay) })
  const calls = [20, 9, 9].map((seconds) => watch(ide.app.call('net', 'fetch', seconds * SECOND)))
  await ide.advance(5 * SECOND)
  calls.push(watch(ide.app.call('net', 'fetch', 9 * SECOND)))
  await ide.advance(6 * SECOND)
  assert.deepEqual(states(calls), ['TIMEOUT', 'resolved', 'resolved', 'pending'])
  await ide.advance(10 * SECOND)
  assert.equal(calls[3].state, 'resolved')
})

scenario('a concurrent plugin can be called back by the plugin that it calls', async (ide) => {
  const a = await ide.start(concurrent('a'), { outer: () => a.call('b', 'middle'), inner: () => 'inner' })
  const b = await ide.start('b', { middle: () => b.call('a', 'inner') })
  assert.equal(await ide.app.call('a', 'outer'), 'inner')
  assert.deepEqual(ide.diagnostics, [])
})

scenario('overlapping callers are never shown as absent or as each other', async (ide) => {
  const other = await ide.start('other')
  ide.manager.canCall = async (from) => from === 'app'
  const net = await ide.start(concurrent('net'), {
    async fetch(delay) {
      const before = net.currentRequest.from
      await sleep(delay)
      return [
        before,
        net.currentRequest?.from,
        await net.askUserPermission('fetch').catch(({ code }) => code),
      ]
    },
  })
  const calls = [ide.app.call('net', 'fetch', 20), other.call('net', 'fetch', 10)]
  await ide.advance(30)
  const [first, second] = await Promise.all(calls)
  assert.deepEqual(second, ['other', '(unknown)', 'CALLER_IN_DOUBT'])
  assert.deepEqual(first, ['app', 'app', true])
  assert.equal(ide.reported('CALLER_IN_DOUBT')[0].plugin, 'net')
  assert.equal(net.currentRequest, undefined)
})

scenario('a request kept from before the first await is judged as its caller', async (ide) => {
  const other = await ide.start('other')
  ide.manager.canCall = async (from) => from === 'app'
  const net = await ide.start(concurrent('net'), {
    async fetch() {
      const request = net.currentRequest
      await sleep(10)
      return net.askUserPermission('fetch', undefined, request)
    },
  })
  const answers = Promise.all([other.call('net', 'fetch'), ide.app.call('net', 'fetch')])
  await ide.advance(20)
  assert.deepEqual(await answers, [false, true])
})

scenario('a call cycle of serial plugins is reported at once, with its chain', async (ide) => {
  const a = await ide.start('a', { outer: () => a.call('b', 'middle'), inner() {} })
  const b = await ide.start('b', { middle: () => b.call('c', 'last') })
  const c = await ide.start('c', { last: () => c.call('a', 'inner') })
  const call = watch(ide.app.call('a', 'outer'))
  await ide.advance()
  const reports = ide.reported('CALL_CYCLE')
  assert.equal(reports.length, 1)
  assert.match(reports[0].chain.join(' '), /\ba\b.*\bb\b.*\bc\b.*\ba\b/)
  await ide.advance(31 * SECOND)
  assert.equal(call.state, 'TIMEOUT')
})

scenario('a call back that is not awaited still runs', async ({ app, start, advance }) => {
  let ran = false
  const a = await start('a', { outer: () => a.call('b', 'middle'), inner: () => (ran = true) })
  const b = await start('b', { middle: () => void b.call('a', 'inner') })
  await app.call('a', 'outer')
  await advance()
  assert.equal(ran, true)
})

scenario('ordinary queueing is not reported as a cycle', async ({ app, start, advance, diagnostics }) => {
  await start('files', { read: () => sleep(10) })
  const editor = await start('editor', {
    open: () => Promise.all([editor.call('files', 'read'), editor.call('files', 'read')]),
  })
  const calls = [app.call('files', 'read'), app.call('editor', 'open'), app.call('editor', 'open')].map(watch)
  await advance(100)
  assert.deepEqual([states(calls), diagnostics], [['resolved', 'resolved', 'resolved'], []])
})

const endings = {
  TIMEOUT: ({ advance }) => advance(11 * SECOND),
  CANCELED: ({ app }) => app.cancel('tool', 'work'),
  DEACTIVATED: ({ manager }) => manager.deactivatePlugin('tool'),
}
for (const [code, end] of Object.entries(endings)) {
  scenario(`a call’s signal aborts with ${code}, whether it is read before or after`, async (ide) => {
    let request
    const tool = await ide.start('tool', { work: () => ((request = tool.currentRequest), never()) })
    for (const readEarly of [true, false]) {
      watch(ide.app.call('tool', 'work'))
      await ide.advance()
      const early = readEarly && request.signal
      if (early) assert.equal(early.aborted, false)
      await end(ide)
      await ide.advance()
      failure(code)((early || request.signal).reason)
    }
  })
}

scenario('the signal of a call that ends well never aborts', async ({ app, start, manager, advance }) => {
  const tool = await start('tool', { work: () => tool.currentRequest })
  const request = await app.call('tool', 'work')
  await manager.deactivatePlugin('tool')
  await advance(11 * SECOND)
  assert.equal(request.signal.aborted, false)
  assert.deepEqual(structuredClone(request), { from: 'app', path: 'tool' })
})
