// A host's slip is reported, and does not throw. A guard that is misspelt is not ignored in silence.
import assert from 'node:assert/strict'
import { never, scenario, SECOND, watch } from './scenario.js'
import { join, Wire } from './wire.js'

const messages = (ide) => ide.reported('INVALID_ARGUMENT').map(({ message }) => message)

scenario('a listener that is no function', async (ide) => {
  ide.app.on('saved', () => {})
  ide.app.once('files', 'saved')
  assert.match(messages(ide).join('\n'), /saved, with no plugin named, is no function.*\n.*saved of "files"/)
  assert.equal(ide.row('app').subscriptions, 0)
})

scenario('an option that is no number has its default, and is reported once', async (ide) => {
  const files = await ide.start('files', { hang: never })
  files.setOptions({ queueTimeout: 'soon' })
  const call = watch(ide.app.call('files', 'hang'))
  await ide.advance(10 * SECOND)
  assert.deepEqual([call.state, messages(ide).length], ['TIMEOUT', 1])
})

scenario('methods that are no list', async (ide) => {
  await ide.start({ name: 'odd', methods: 7 })
  await ide.start({ name: 'set', methods: new Set(['read']) }, { read: () => 'text' })
  assert.equal(await ide.app.call('set', 'read'), 'text')
  assert.match(messages(ide)[0], /"odd", "methods" should be a list/)
})

const slips = [
  [{ permisions: [] }, {}, /"permisions" has no effect, so the plugin may do anything/],
  [{ Permissions: [] }, {}, /Is "permissions" meant/],
  [{ permission: ['files.read'] }, {}, /Is "permissions" meant/],
  [{ isolate: true }, {}, /"isolate" is an option/],
  [{}, { isolated: true }, /Is "isolate" meant/],
  [{}, { maxMesageSize: 1 }, /Is "maxMessageSize" meant/],
  [{}, { permissions: [] }, /belongs in the profile/],
]
for (const [profile, options, advice] of slips) {
  scenario(`the slip ${JSON.stringify({ profile, options })}`, async (ide) => {
    await join(ide, new Wire({ name: 'guest', ...profile }, options))
    assert.equal(messages(ide).length, 1)
    assert.match(messages(ide)[0], advice)
  })
}

scenario('a revocation that is misspelt', async (ide) => {
  await ide.manager.updateProfile({ name: 'app', permisions: [] })
  assert.match(messages(ide)[0], /Is "permissions" meant/)
})

scenario('the fields and options that hosts really have are no slips', async (ide) => {
  const profile = { name: 'guest', permission: true, version: '1', location: 'sidePanel', description: '' }
  await join(ide, new Wire(profile, { queueTimeout: 1, devMode: true, engine: 'ide', transformUrl: String }))
  assert.deepEqual(messages(ide), [])
})
