import assert from 'node:assert/strict'
import { PluginManager } from 'mortise-engine'
import { deferred, failure, MINUTE, never, scenario, SECOND, sleep, states, watch } from './scenario.js'

/** Makes the manager allow everything, and gives the list of callers that it is asked about. */
function recordPrompts(manager) {
  const asked = []
  manager.canCall = async (from) => asked.push(from) > 0
  return asked
}

scenario('the host deactivates a plugin while another plugin’s request is in the manager', async (ide) => {
  const fs = await ide.start('fs')
  await ide.start('editor')
  ide.add('terminal', {}, { activate: () => sleep(100) })
  const activation = watch(fs.call('manager', 'activatePlugin', 'terminal'))
  await ide.advance(10)
  await ide.manager.deactivatePlugin('editor')
  await ide.advance(100)
  assert.equal(activation.state, 'resolved')
  assert.deepEqual(ide.manager.actives, ['manager', 'app', 'fs', 'terminal'])
})

scenario('the host is the host at every moment of a plugin’s request', async ({ start, add, manager }) => {
  const fs = await start('fs')
  for (let turns = 0; turns < 25; turns++) {
    await start(`editor${turns}`)
    add(`terminal${turns}`)
    const request = fs.call('manager', 'activatePlugin', `terminal${turns}`)
    for (let turn = 0; turn < turns; turn++) await undefined
    await manager.deactivatePlugin(`editor${turns}`)
    await request
  }
  assert.deepEqual(
    manager.actives.filter((name) => name.startsWith('editor')),
    [],
  )
})

scenario('the host is the host while the manager judges or prompts for a plugin', async (ide) => {
  const files = await ide.start('files', { write: () => files.askUserPermission('write') })
  ide.manager.canCall = ide.manager.canActivatePlugin = (from) =>
    from.name === 'manager' || sleep(100).then(() => true)
  ide.add('terminal')
  for (const request of [
    ['files', 'write'],
    ['manager', 'activatePlugin', 'terminal'],
  ]) {
    const editor = await ide.start(`editor for ${request[0]}`)
    ide.app.call(...request)
    await ide.advance(10)
    await ide.manager.deactivatePlugin(editor.name)
    await ide.advance(200)
    assert.equal(await ide.manager.isActive(editor.name), false)
  }
})

scenario('a plugin is not taken for the host by an override that awaits first', async (ide) => {
  const { deactivatePlugin } = ide.manager
  ide.manager.deactivatePlugin = async (name) => (await sleep(20), deactivatePlugin.call(ide.manager, name))
  const other = await ide.start('other')
  await ide.start('editor')
  ide.add('terminal', {}, { activate: () => sleep(10) })
  other.call('manager', 'activatePlugin', 'terminal')
  const attempt = watch(ide.app.call('manager', 'deactivatePlugin', 'editor'))
  other.call('manager', 'isActive', 'editor')
  await ide.advance(100)
  assert.equal(attempt.state, 'DENIED')
  assert.equal(await ide.manager.isActive('editor'), true)
})

scenario('a cancelled request to the manager does not continue as the host', async (ide) => {
  const { deactivatePlugin } = ide.manager
  ide.manager.deactivatePlugin = async (name) => (await sleep(20), deactivatePlugin.call(ide.manager, name))
  await ide.start('editor')
  watch(ide.app.call('manager', 'deactivatePlugin', 'editor'))
  await ide.advance(5)
  await ide.app.cancel('manager', 'deactivatePlugin')
  await ide.advance(100)
  assert.equal(await ide.manager.isActive('editor'), true)
})

const abandonments = {
  'timed out': ({ advance }) => advance(11 * SECOND),
  'was cancelled': ({ app }) => app.cancel('files', 'write'),
  'outlived a restart': async ({ manager }) => {
    await manager.deactivatePlugin('files')
    await manager.activatePlugin('files')
  },
}
for (const [how, abandon] of Object.entries(abandonments)) {
  for (const nextCaller of [false, true]) {
    scenario(
      `a method that ${how} is not judged as ${nextCaller ? 'the next caller' : 'the host'}`,
      async (ide) => {
        const asked = recordPrompts(ide.manager)
        const trusted = await ide.start('trusted')
        const [resume, finish] = [deferred(), deferred()]
        const late = {}
        const files = await ide.start('files', {
          read: () => finish.promise,
          async write() {
            await resume.promise
            late.from = files.currentRequest?.from
            late.refusal = await files.askUserPermission('write').catch(({ code }) => code)
          },
        })
        watch(ide.app.call('files', 'write'))
        await ide.advance()
        await abandon(ide)
        if (nextCaller) trusted.call('files', 'read')
        await ide.advance()
        resume.resolve()
        await ide.advance()
        finish.resolve()
        assert.equal(late.refusal, 'CANCELED')
        assert.ok(['app', '(unknown)'].includes(late.from), `the caller shows as ${late.from}`)
        assert.deepEqual(asked, [])
      },
    )
  }
}

scenario('a caller is known again once the abandoned method has ended', async (ide) => {
  const asked = recordPrompts(ide.manager)
  const files = await ide.start('files', {
    slow: () => sleep(15 * SECOND),
    write: async () => (await undefined, files.askUserPermission('write')),
  })
  watch(ide.app.call('files', 'slow'))
  await ide.advance(11 * SECOND)
  assert.equal(ide.row('files').abandoned, 1)
  await ide.advance(5 * SECOND)
  assert.equal(await ide.app.call('files', 'write'), true)
  assert.deepEqual([asked, files.currentRequest, ide.row('files').abandoned], [['app'], undefined, 0])
})

scenario('a method that never ends does not lock later callers out', async (ide) => {
  const asked = recordPrompts(ide.manager)
  const other = await ide.start('other')
  const files = await ide.start('files', {
    hang: never,
    atOnce: () => files.askUserPermission('atOnce'),
    async later() {
      const request = files.currentRequest
      await undefined
      return files.askUserPermission('later', undefined, request)
    },
  })
  watch(ide.app.call('files', 'hang'))
  await ide.advance(11 * SECOND)
  assert.deepEqual([await other.call('files', 'atOnce'), await other.call('files', 'later')], [true, true])
  assert.deepEqual(asked, ['other', 'other'])
})

scenario('a request that is kept past its call is still judged as its caller', async (ide) => {
  const asked = recordPrompts(ide.manager)
  const files = await ide.start('files', { write: () => files.currentRequest })
  await files.askUserPermission('write', undefined, await ide.app.call('files', 'write'))
  assert.deepEqual(asked, ['app'])
})

scenario('no plugin can take the name that stands for a caller in doubt', async ({ add }) => {
  assert.throws(() => add('(unknown)'), failure('INVALID_ARGUMENT'))
})

scenario('a plugin cannot ask canCall about others', async ({ app, start, manager }) => {
  const asked = recordPrompts(manager)
  await start('trusted')
  await start('files', { write() {} })
  assert.equal(await app.call('manager', 'canCall', 'trusted', 'files', 'write'), false)
  await assert.rejects(app.call('manager', 'canCall', 'trusted', 'app', 'write'), failure('CANCELED'))
  assert.equal(await app.call('manager', 'canCall', { name: 'trusted' }, 'files', 'write'), false)
  assert.equal(await app.call('manager', 'canCall', 'app', 'files', 'write'), true)
  assert.deepEqual(asked, ['app'])
})

scenario('a plugin may ask canCall about its own caller', async ({ app, start }) => {
  const files = await start('files', {
    write: () => files.call('manager', 'canCall', files.currentRequest.from, 'files', 'write'),
  })
  assert.equal(await app.call('files', 'write'), true)
})

scenario('changing profile.name does not change who calls', async ({ start }) => {
  const files = await start('files', { whoAsks: () => files.currentRequest.from })
  const shifty = await start('shifty')
  shifty.profile.name = 'manager'
  assert.equal(await shifty.call('files', 'whoAsks'), 'shifty')
})

scenario('the clock stops during a prompt, for the whole chain and those queued behind', async (ide) => {
  ide.manager.canCall = () => sleep(5 * MINUTE).then(() => true)
  const files = await ide.start('files', { write: () => files.askUserPermission('write'), read() {} })
  const editor = await ide.start('editor', { save: () => editor.call('files', 'write') })
  const menu = await ide.start('menu', { click: () => menu.call('editor', 'save') })
  const search = await ide.start('search', { find: () => search.call('files', 'read') })
  const calls = [watch(ide.app.call('menu', 'click'))]
  await ide.advance(SECOND)
  calls.push(watch(ide.app.call('search', 'find')))
  await ide.advance(4 * MINUTE)
  assert.deepEqual(states(calls), ['pending', 'pending'])
  await ide.advance(2 * MINUTE)
  assert.deepEqual([states(calls), calls[0].value], [['resolved', 'resolved'], true])
})

scenario('the clock stops for an activation that waits on a prompt', async (ide) => {
  ide.manager.canCall = () => sleep(5 * MINUTE).then(() => true)
  const files = await ide.start('files', { read: () => files.askUserPermission('read') })
  const lazy = ide.add('lazy', { ping() {} }, { activate: () => lazy.call('files', 'read') })
  const menu = await ide.start('menu', {
    click: () => menu.call('lazy', 'ping'),
    open: () => menu.call('manager', 'activatePlugin', 'lazy'),
  })
  const calls = ['open', 'click'].map((method) => watch(ide.app.call('menu', method)))
  await ide.advance(6 * MINUTE)
  assert.deepEqual(states(calls), ['resolved', 'resolved'])
})

scenario('the clock stops while the manager asks a person through another plugin', async (ide) => {
  const dialog = await ide.start('dialog', { confirm: () => sleep(5 * MINUTE).then(() => true) })
  dialog.setOptions({ queueTimeout: 20 * MINUTE })
  ide.manager.canCall = () => ide.manager.call('dialog', 'confirm')
  const files = await ide.start('files', { write: () => files.askUserPermission('write') })
  const call = watch(ide.app.call('files', 'write'))
  await ide.advance(6 * MINUTE)
  assert.equal(call.value, true)
})

scenario('after a prompt the clock goes on from where it stopped', async (ide) => {
  ide.manager.canCall = () => sleep(MINUTE).then(() => true)
  const files = await ide.start('files', {
    write: () =>
      sleep(6 * SECOND)
        .then(() => files.askUserPermission('write'))
        .then(never),
  })
  const call = watch(ide.app.call('files', 'write'))
  await ide.advance(MINUTE + 9 * SECOND)
  assert.equal(call.state, 'pending')
  await ide.advance(2 * SECOND)
  assert.equal(call.state, 'TIMEOUT')
})

scenario('a prompt stops no clock outside its chain, and does not last for ever', async (ide) => {
  ide.manager.canCall = never
  const files = await ide.start('files', { write: () => files.askUserPermission('write') })
  await ide.start('stuck', { hang: never })
  const calls = [ide.app.call('files', 'write'), ide.app.call('stuck', 'hang')].map(watch)
  await ide.advance(11 * SECOND)
  assert.deepEqual(states(calls), ['pending', 'TIMEOUT'])
  assert.equal(await ide.app.call('manager', 'isActive', 'files'), true)
  await ide.advance(31 * MINUTE)
  assert.equal(calls[0].state, 'TIMEOUT')
})

scenario('a yes that comes after the call was cancelled allows nothing', async (ide) => {
  let written = false
  ide.manager.canCall = () => sleep(MINUTE).then(() => true)
  const files = await ide.start('files', {
    async write() {
      if (await files.askUserPermission('write')) written = true
    },
  })
  watch(ide.app.call('files', 'write'))
  await ide.advance(SECOND)
  await ide.app.cancel('files', 'write')
  await ide.advance(2 * MINUTE)
  assert.equal(written, false)
})

scenario('an override that handles a list in parallel never sees its caller as the host', async (ide) => {
  const { manager } = ide
  const seen = []
  const stop = async (name, index) => {
    await sleep(index * 10)
    seen.push(manager.requestFrom)
    await manager.toggleActive(name)
  }
  manager.deactivatePlugin = (names) => Promise.all(names.map(stop))
  await ide.start('slow', {}, { deactivate: () => sleep(50) })
  await ide.start('editor')
  watch(ide.app.call('manager', 'deactivatePlugin', ['slow', 'editor']))
  await ide.advance(100)
  assert.equal(seen.length, 2)
  for (const from of seen) assert.ok(['app', '(unknown)'].includes(from), `the caller shows as ${from}`)
})

scenario('a manager’s own method keeps its caller while a call that it made is under way', async (ide) => {
  const { manager } = ide
  ide.add('log', { note() {} }, { activate: () => sleep(50) })
  manager.methods.push('install')
  manager.install = async () => {
    manager.call('log', 'note')
    await sleep(10)
    return manager.requestFrom
  }
  const call = watch(ide.app.call('manager', 'install'))
  await ide.advance(100)
  assert.ok(['app', '(unknown)'].includes(call.value), `the caller shows as ${call.value}`)
})

scenario('a method that outlives its plugin’s removal is not judged as the host', async (ide) => {
  let answer
  const files = await ide.start('files', {
    async write() {
      await sleep(50)
      answer = await files.askUserPermission('write').catch(({ code }) => code)
    },
  })
  watch(ide.app.call('files', 'write'))
  await ide.advance(10)
  await ide.engine.remove('files')
  await ide.advance(100)
  assert.equal(answer, 'CANCELED')
})

scenario('a plugin that stops during its prompt does not keep the manager busy', async (ide) => {
  ide.manager.canCall = never
  const files = await ide.start('files', { write: () => files.askUserPermission('write') })
  ide.add('lazy')
  watch(ide.app.call('files', 'write'))
  await ide.advance(SECOND)
  await ide.manager.deactivatePlugin('files')
  const activation = watch(ide.app.call('manager', 'activatePlugin', 'lazy'))
  await ide.advance(11 * SECOND)
  assert.equal(activation.state, 'resolved')
  await ide.advance(31 * MINUTE)
})

class CheckingManager extends PluginManager {
  seen = {}
  async deactivatePlugin(name, check) {
    await check()
    this.seen[name] = this.requestFrom
  }
}

scenario(
  'a plugin is not taken for the host that enters the same override',
  async ({ app, manager, advance }) => {
    for (const hostDelay of [0, 1, 20]) {
      for (const delay of [5, 6, 7, 8]) {
        const label = `plugin after ${delay} ms, host after ${hostDelay} ms`
        app.call('manager', 'deactivatePlugin', label, () => sleep(delay))
        await advance(5)
        manager.deactivatePlugin('host', () => sleep(hostDelay))
        await advance(100)
        assert.ok(['app', '(unknown)'].includes(manager.seen[label]), `${label}: ${manager.seen[label]}`)
      }
    }
  },
  { createManager: () => new CheckingManager() },
)

scenario(
  'the host’s override is not taken for a plugin that is being prompted for',
  async (ide) => {
    ide.manager.canCall = () => sleep(MINUTE)
    const files = await ide.start('files', { write: () => files.askUserPermission('write') })
    ide.app.call('files', 'write')
    await ide.advance(SECOND)
    ide.manager.deactivatePlugin('editor', () => {})
    await ide.advance(SECOND)
    assert.equal(ide.manager.seen.editor, 'manager')
    await ide.advance(MINUTE)
  },
  { createManager: () => new CheckingManager() },
)
