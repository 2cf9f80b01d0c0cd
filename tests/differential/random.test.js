// Random programs that stay within what the Remix engine does well; differences.test.js has the rest.
import assert from 'node:assert/strict'
import { test } from 'node:test'
import { never, sleep } from '../engine/virtual-time.js'
import { mortise, observe, remix, run } from './harness.js'

const NAMES = ['a', 'b', 'c', 'd']
const EVENTS = ['saved', 'opened']
const TIMEOUT = 1000

/** A seeded picker of one of `choices` (Lehmer's generator). */
function picker(seed) {
  let state = seed * 7919
  return (choices) => choices[(state = (state * 48_271) % 0x7fff_ffff) % choices.length]
}

function createPlugin({ plugin, log }, name) {
  const note = (...facts) => log(name, ...facts)
  const methods = {
    echo: (value) => [value, self.currentRequest.from],
    fail: (value) => Promise.reject(new Error(`fault ${value}`)),
    slow: (value) => sleep(70).then(() => value),
    hang: never,
    announce: (value) => self.emit('saved', value),
    ask: () => self.askUserPermission('ask'),
    relay: (value) => self.call('leaf', 'echo', value),
  }
  const self = plugin(name, methods, {
    onActivation: () => note('activated'),
    onDeactivation: () => note('deactivated'),
  })
  self.setOptions({ queueTimeout: TIMEOUT })
  return self
}

async function randomProgram(ide, seed) {
  const pick = picker(seed)
  const plugins = NAMES.map((name) => createPlugin(ide, name))
  const { manager } = await ide.start([createPlugin(ide, 'leaf'), plugins[0]], { inactive: plugins.slice(1) })
  manager.canActivatePlugin = async (from, to) => `${from.name}${to.name}` !== 'bd'
  manager.canDeactivatePlugin = async (from, to) => from.name <= to.name
  manager.canCall = async (from, to) => from < to

  const heard = new Set()
  const listen = (verb) => (plugin, step) => {
    const [emitter, event] = [pick([...NAMES, 'nobody']), pick(EVENTS)]
    // On the Remix engine, a once that is replayed to also ends the plugin's earlier on.
    if (verb === 'once' && heard.has(`${emitter} ${event}`)) plugin.off(emitter, event)
    plugin[verb](emitter, event, (...payload) => ide.log(plugin.name, 'hears', step, payload))
    heard.add(`${emitter} ${event}`)
  }
  const call = (methods) => (plugin, step) => plugin.call(pick([...NAMES, 'nobody']), pick(methods), step)
  const quickCall = call(['echo', 'fail', 'announce', 'ask', 'relay', 'hidden'])
  const traffic = [
    quickCall,
    quickCall,
    listen('on'),
    listen('once'),
    (plugin, step) => plugin.emit(pick(EVENTS), step),
    (plugin, step) => plugin.emit(pick(EVENTS), step, 'more'),
    (plugin) => heard.size > 0 && plugin.off(...pick([...heard]).split(' ')),
  ]
  const busy = [...traffic, call(['slow', 'hang']), call(['slow'])]
  const cancel = (plugin) => plugin.cancel(pick(NAMES), pick(['hang', 'echo', 'hidden']))
  const lifecycle = [
    () => manager.activatePlugin(pick(NAMES)),
    () => manager.activatePlugin(pick(NAMES)),
    () => manager.toggleActive(pick(NAMES)),
    () => manager.deactivatePlugin(pick(NAMES)),
    (plugin) => plugin.call('manager', pick(['activatePlugin', 'deactivatePlugin', 'isActive']), pick(NAMES)),
  ]

  let step = 0
  const act = (actions) => ide.attempt(() => pick(actions)(pick(plugins), step++))
  for (let phase = 0; phase < 4; phase++) {
    for (let turn = 0; turn < 12; turn++) await act(pick([lifecycle, traffic]))
    ide.log([...manager.actives])
    // Calls pile up only while no plugin stops, as the engines treat a stopped plugin's calls differently.
    const pile = []
    for (let turn = 0; turn < 12; turn++) {
      pile.push(observe(() => pick([...busy, cancel])(pick(plugins), step++)))
      await ide.advance()
    }
    await ide.advance(13 * TIMEOUT)
    ide.log(pile)
  }
}

test('seeded random programs log the same on both engines', async () => {
  for (let seed = 1; seed <= 60; seed++) {
    const program = (ide) => randomProgram(ide, seed)
    const expected = await run(remix, program)
    assert.deepEqual({ seed, log: await run(mortise, program) }, { seed, log: expected })
  }
})
