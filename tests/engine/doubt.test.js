// A method that runs on after its call has failed must not lock the other callers out.
import assert from 'node:assert/strict'
import { PluginManager } from 'mortise-engine'
import { deferred, failure, scenario, SECOND, sleep, watch } from './scenario.js'
import { clientWith, join, Pipe } from './wire.js'

/** Held, so that a method which waits on it is never collected. */
const forever = new Promise(() => {})

const methods = {
  poll: () => forever,
  async write() {
    await undefined
    return this.askUserPermission('write')
  },
}
const places = {
  'a plugin in the page': (ide) => ide.start('files', methods),
  'a client': (ide) => join(ide, new Pipe({ name: 'files' }, clientWith(methods))),
}

async function cancelPoll(ide, name = 'files') {
  const guest = await ide.start('guest')
  watch(guest.call(name, 'poll'))
  await ide.advance(10)
  await guest.cancel(name, 'poll')
  await ide.advance()
}

for (const [place, start] of Object.entries(places)) {
  scenario(`${place} allows what the policy allows to each caller that it could be serving`, async (ide) => {
    const asked = []
    ide.manager.canCall = async (from) => asked.push(from) > 0
    await start(ide)
    await cancelPoll(ide)
    assert.equal(await ide.app.call('files', 'write'), true)
    assert.deepEqual(asked, ['app', 'guest'])
  })

  scenario(
    `${place} refuses what one of them may not do, until the host makes the call that it is told of`,
    async (ide) => {
      ide.manager.canCall = async (from) => from === 'app'
      await start(ide)
      await cancelPoll(ide)
      await assert.rejects(ide.app.call('files', 'write'), failure('CALLER_IN_DOUBT'))
      const [{ message }] = ide.reported('CALLER_IN_DOUBT')
      assert.match(
        message,
        /poll, whose call from "guest" has failed.*engine\.forgetAbandonedCalls\('files'\)/,
      )
      assert.equal(ide.engine.forgetAbandonedCalls('files'), 1)
      await ide.advance()
      assert.deepEqual([await ide.app.call('files', 'write'), ide.row('files').abandoned], [true, 0])
    },
  )
}

scenario('the host’s own call is allowed what the abandoned caller is, also after a restart', async (ide) => {
  const files = await ide.start('files', methods)
  await cancelPoll(ide)
  await ide.manager.deactivatePlugin('files')
  await ide.manager.activatePlugin('files')
  assert.equal(await files.write(), true)
  ide.manager.canCall = async () => false
  assert.equal(await files.write(), false)
})

scenario('with thisPerCall each call knows its own caller, whatever else runs', async (ide) => {
  ide.manager.canCall = async (from) => from === 'app'
  const resume = deferred()
  let late
  const files = await ide.start('files', {
    ...methods,
    async poll() {
      await resume.promise
      late = [this.currentRequest.from, await this.askUserPermission('write').catch(({ code }) => code)]
    },
  })
  files.setOptions({ thisPerCall: true })
  await cancelPoll(ide)
  assert.equal(await ide.app.call('files', 'write'), true)
  resume.resolve()
  await ide.advance()
  assert.deepEqual(late, ['guest', 'CANCELED'])
})

scenario(
  'with thisPerCall, a this that is kept past its call no longer acts for that caller',
  async (ide) => {
    const files = await ide.start('files', {
      keep() {
        this.later = () => this.currentRequest
      },
    })
    files.setOptions({ thisPerCall: true })
    await ide.app.call('files', 'keep')
    assert.equal(files.later(), undefined)
  },
)

class PollingManager extends PluginManager {
  constructor() {
    super()
    this.methods.push('poll', 'install')
  }
  poll() {
    return forever
  }
  async install(name) {
    await sleep(10)
    return this.activatePlugin(name)
  }
}

scenario(
  'a manager in doubt does what each possible asker may, and names the remedy for the rest',
  async (ide) => {
    await cancelPoll(ide, 'manager')
    await ide.start('editor')
    ide.add('terminal')
    const installed = watch(ide.app.call('manager', 'install', 'terminal'))
    await ide.advance(SECOND)
    assert.equal(installed.state, 'resolved')
    const remedy = /forgetAbandonedCalls\('manager'\)/
    await assert.rejects(ide.manager.deactivatePlugin('editor'), failure('CALLER_IN_DOUBT', remedy))
    await assert.rejects(
      ide.manager.updateProfile({ name: 'app', permissions: [] }),
      failure('CALLER_IN_DOUBT'),
    )
    ide.engine.forgetAbandonedCalls('manager')
    await ide.advance()
    await ide.manager.deactivatePlugin('editor')
    assert.equal(await ide.manager.isActive('editor'), false)
  },
  { createManager: () => new PollingManager() },
)

scenario('a withdrawn prompt whose dialog stays open leaves the manager in no doubt', async (ide) => {
  ide.manager.canCall = () => forever
  ide.manager.methods.push('who')
  ide.manager.who = () => sleep(1).then(() => ide.manager.requestFrom)
  await ide.start('files', methods)
  const guest = await ide.start('guest')
  watch(guest.call('files', 'write'))
  await ide.advance(10)
  await guest.cancel('files')
  const asked = watch(ide.app.call('manager', 'who'))
  await ide.advance(10)
  assert.deepEqual([asked.value, ide.manager.requestFrom], ['app', 'manager'])
})
