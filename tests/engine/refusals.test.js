// A guard awaits askUserPermission and ignores its value, so whatever is not the policy's own answer must reject.
import assert from 'node:assert/strict'
import { Plugin } from 'mortise-engine'
import { deferred, failure, MINUTE, scenario, SECOND, sleep, watch } from './scenario.js'
import { clientWith, join, Pipe, Wire } from './wire.js'

/** Starts `files` in the page or behind a connector. Its `write` asks at once, and its `writeLater` after a wait. */
async function startFiles(ide, where) {
  const outcomes = []
  const methods = {
    async write() {
      await this.askUserPermission('write').then(
        () => outcomes.push('written'),
        ({ code }) => outcomes.push(code),
      )
    },
    async writeLater() {
      await sleep(SECOND)
      await this.askUserPermission('writeLater').then(
        () => outcomes.push('written'),
        ({ code }) => outcomes.push(code),
      )
    },
  }
  if (where === 'the page') await ide.start('files', methods)
  else await join(ide, new Pipe({ name: 'files' }, clientWith(methods)))
  return outcomes
}

for (const where of ['the page', 'a client']) {
  scenario(
    `in ${where}, a prompt whose call is cancelled rejects, though the person then says yes`,
    async (ide) => {
      const person = deferred()
      ide.manager.canCall = () => person.promise
      const outcomes = await startFiles(ide, where)
      watch(ide.app.call('files', 'write'))
      await ide.advance(SECOND)
      await ide.app.cancel('files')
      await ide.advance()
      person.resolve(true)
      await ide.advance()
      assert.deepEqual(outcomes, ['CANCELED'])
    },
  )

  scenario(`in ${where}, a call that has already failed raises no prompt`, async (ide) => {
    ide.manager.canCall = () => assert.fail('The policy was asked.')
    const outcomes = await startFiles(ide, where)
    watch(ide.app.call('files', 'writeLater'))
    await ide.advance(10)
    await ide.app.cancel('files')
    await ide.advance(2 * SECOND)
    assert.deepEqual(outcomes, ['CANCELED'])
  })
}

scenario('the policy’s own false resolves, and its own rejection comes unchanged', async (ide) => {
  const files = await ide.start('files', { write: () => files.askUserPermission('write') })
  ide.manager.canCall = async () => false
  assert.equal(await ide.app.call('files', 'write'), false)
  ide.manager.canCall = () => Promise.reject('declined')
  await assert.rejects(ide.app.call('files', 'write'), (reason) => reason === 'declined')
})

scenario('a request that says its caller is unknown rejects', async (ide) => {
  const files = await ide.start('files', { write() {} })
  await assert.rejects(
    files.askUserPermission('write', '', { from: '(unknown)' }),
    failure('CALLER_IN_DOUBT'),
  )
})

const tampering = {
  'sets it to undefined': (plugin) => (plugin.currentRequest = undefined),
  'sets it to null': (plugin) => (plugin.currentRequest = null),
  'deletes it': (plugin) => delete plugin.currentRequest,
  'empties it': (plugin) => (plugin.currentRequest = {}),
  'names the manager in it': (plugin) => (plugin.currentRequest = { from: 'manager' }),
  'hides it': (plugin) =>
    Object.defineProperty(plugin, 'currentRequest', { get: () => undefined, configurable: true }),
}
for (const [how, tamper] of Object.entries(tampering)) {
  scenario(`a plugin is still asked about when the method ${how}`, async (ide) => {
    ide.manager.canCall = async (from) => from !== 'app'
    const files = await ide.start('files', {
      async write() {
        await undefined
        tamper(files)
        return files.askUserPermission('write')
      },
    })
    assert.equal(await ide.app.call('files', 'write'), false)
  })
}

scenario('a subclass’s own accessor is given each request, and none between calls', async (ide) => {
  class Files extends Plugin {
    get currentRequest() {
      return this.kept
    }
    set currentRequest(request) {
      this.kept = request
    }
    async write() {
      await undefined
      return [this.currentRequest?.from, await this.askUserPermission('write')]
    }
  }
  ide.manager.canCall = async () => false
  const files = await join(ide, new Files({ name: 'files', methods: ['write'] }))
  assert.deepEqual(await ide.app.call('files', 'write'), ['app', false])
  assert.deepEqual(await files.write(), [undefined, true])
})

scenario(
  'a plugin outside the page raises no prompt for a method that is missing or not granted',
  async (ide) => {
    const asked = []
    ide.manager.canCall = async (...question) => asked.push(question[2]) > 0
    await ide.start('files', { read() {}, write() {} })
    const guest = await join(ide, new Wire({ name: 'guest', permissions: ['files.read', 'files.invented'] }))
    for (const method of ['invented', 'write', 'read'])
      await guest.ask('manager', 'canCall', 'guest', 'files', method)
    assert.deepEqual(asked, ['read'])
  },
)

scenario(
  'a plugin outside the page that is refused ten times must wait, and only for that question',
  async (ide) => {
    let prompts = 0
    ide.manager.canCall = async (_from, _to, method) => ++prompts > 0 && method === 'read'
    const files = await ide.start('files', {
      read: () => files.askUserPermission('read'),
      write: () => files.askUserPermission('write'),
    })
    const guest = await join(ide, new Wire('guest'))
    for (let round = 0; round < 50; round++) await guest.ask('files', 'write')
    assert.equal(prompts, 10)
    assert.match((await guest.ask('files', 'write')).error, /asked too often without a yes/)
    for (let round = 0; round < 50; round++) assert.equal((await guest.ask('files', 'read')).payload, true)
    await ide.advance(MINUTE)
    assert.equal((await guest.ask('files', 'write')).payload, false)
  },
)
