// An effect's clean-up cannot await a removal, so a name may be registered again while it is still being removed.
import assert from 'node:assert/strict'
import { failure, plugin, scenario, SECOND, sleep, watch } from './scenario.js'

function mount({ engine, manager }, number, log) {
  const hooks = {
    activate: () => log.push(`start ${number}`),
    deactivate: () => sleep(10).then(() => log.push(`stop ${number}`)),
  }
  engine.register(plugin('panel', { which: () => number }, hooks))
  watch(manager.activatePlugin('panel'))
  return () => void engine.remove('panel')
}

scenario('the old plugin stops before the new one starts, and a call waits for the new one', async (ide) => {
  const log = []
  const unmount = mount(ide, 1, log)
  await ide.advance()
  unmount()
  mount(ide, 2, log)
  const call = watch(ide.app.call('panel', 'which'))
  await ide.advance(SECOND)
  assert.deepEqual([log, call.value], [['start 1', 'stop 1', 'start 2'], 2])
})

scenario('many mounts in one tick leave the last, active', async (ide) => {
  const log = []
  for (const number of [1, 2, 3]) mount(ide, number, log)()
  mount(ide, 4, log)
  await ide.advance(SECOND)
  assert.deepEqual([log.at(-1), await ide.manager.isActive('panel')], ['start 4', true])
  assert.equal(await ide.app.call('panel', 'which'), 4)
})

scenario('a name that nobody is removing is still taken', async (ide) => {
  mount(ide, 1, [])()
  mount(ide, 2, [])
  assert.throws(() => mount(ide, 3, []), failure('ALREADY_REGISTERED'))
  await ide.advance(SECOND)
})
