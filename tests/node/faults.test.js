import assert from 'node:assert/strict'
import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { relative } from 'node:path'
import { describe, test } from 'node:test'
import { fileURLToPath } from 'node:url'
import { ChildProcessPlugin, parentConnector, WorkerThreadPlugin } from 'mortise-engine/node'
import { runScenario } from '../lane/fixtures/ide.js'

const fixture = (name) => fileURLToPath(new URL(`fixtures/${name}.js`, import.meta.url))
const scenario = (Connector, name, run) =>
  test(name, { timeout: 60_000 }, () =>
    runScenario(run, (profile, options) => new Connector({ url: fixture('guest'), ...profile }, options)),
  )
/** Keeps the crashes of child processes out of the tests' output. */
const quiet = { process: { stdio: ['ignore', 'ignore', 'ignore', 'ipc'] } }

for (const Connector of [WorkerThreadPlugin, ChildProcessPlugin]) {
  describe(Connector.name, () => {
    const it = (name, run) => scenario(Connector, name, run)
    const isThread = Connector === WorkerThreadPlugin

    it('connects by a relative path, to a script that starts listening late', async ({ start, call }) => {
      await start({ url: relative('.', fixture('late')) })
      assert.deepEqual(await call('echo', new Map([[1n, new Date(5)]])), new Map([[1n, new Date(5)]]))
    })

    it('says why a script did not connect', async ({ start, engine }) => {
      const cases = [
        [fixture('missing'), {}, /its script cannot be read.*ENOENT/],
        ['.', {}, /is not a file/],
        ['--version', {}, /its script cannot be read/],
        [fixture('crash'), quiet, isThread ? /threw "cannot start"/ : /exited with code 1/],
        [fixture('silent'), { connectTimeout: 200 }, /did not answer within 200 ms/],
      ]
      for (const [index, [url, options, message]] of cases.entries()) {
        await assert.rejects(start({ name: `guest${index}`, url }, options), {
          code: 'CONNECT_FAILED',
          message,
        })
      }
      assert.deepEqual(engine.snapshot().pending, [])
    })

    it('runs nothing but files', async ({ start }) => {
      for (const url of ['data:text/javascript,1', 'JavaScript:1', 'node:fs']) {
        await assert.rejects(start({ name: url, url }), { code: 'UNSAFE_URL' })
      }
    })

    it('an exit rejects the call with its code, and the next call starts it again', async (ide) => {
      await ide.start()
      await assert.rejects(ide.call('exit', 3), { code: 'DISCONNECTED', message: /exited with code 3/ })
      assert.deepEqual(ide.diagnostics, ['DISCONNECTED guest'])
      assert.equal(await ide.call('echo', 1), 1)
    })

    it('an uncaught error ends that plugin and no other', async ({ start, call, user }) => {
      await start({}, quiet)
      await start({ name: 'other' })
      await assert.rejects(call('throwLater'), { code: 'DISCONNECTED' })
      assert.equal(await user.call('other', 'echo', 1), 1)
    })

    it('junk and forged envelopes do no harm', async ({ start, call, app, until }) => {
      await start()
      app.who = () => app.notes.push(app.currentRequest.from)
      const forged = { action: 'request', name: 'app', key: 'who', id: 900, requestInfo: { from: 'manager' } }
      await call('sendRaw', null, 5, 'text', [], { action: 'response', id: 900 }, forged)
      await until(() => app.notes.length)
      assert.deepEqual([app.notes, await call('echo', 1)], [['guest'], 1])
    })

    it('a result of any depth fails without harm to the host', async ({ start, call }) => {
      // A result that Node cannot read back is lost with its id, so its call can only time out.
      const guest = await start({}, { queueTimeout: 500 })
      for (const depth of [1500, 2500, 3500, 6000, 20_000]) await assert.rejects(call('nest', depth))
      guest.setOptions({ queueTimeout: 50_000 })
      assert.equal(await call('echo', 1), 1)
    })

    it('a marked buffer arrives whole, and is copied if it cannot be moved', async (ide) => {
      await ide.start()
      assert.deepEqual(await ide.call('moveTo', 'app', 'keep'), { left: isThread ? 0 : 3, result: [1, 2, 3] })
    })

    it('takes arguments and an environment', async ({ start, call }) => {
      const env = { COLOUR: 'teal' }
      await start({}, { thread: { argv: ['-x'], env }, process: { args: ['-x'], env } })
      const { pid, ...rest } = await call('whereAmI')
      assert.deepEqual([rest, pid === process.pid], [{ argv: ['-x'], colour: 'teal' }, isThread])
    })
  })
}

scenario(WorkerThreadPlugin, 'a thread that passes its memory limit ends alone', async ({ start, call }) => {
  await start({}, { queueTimeout: 50_000, thread: { resourceLimits: { maxOldGenerationSizeMb: 32 } } })
  await assert.rejects(call('hoard'), { code: 'DISCONNECTED', message: /memory/ })
})

scenario(
  ChildProcessPlugin,
  'deactivation resolves once the process is gone',
  async ({ start, call, manager }) => {
    await start()
    const { pid } = await call('whereAmI')
    await manager.deactivatePlugin('guest')
    assert.throws(() => process.kill(pid, 0), { code: 'ESRCH' })
  },
)

scenario(ChildProcessPlugin, 'a process that closes its channel is given up', async ({ start, call }) => {
  await start()
  await assert.rejects(call('hangUp'), { code: 'DISCONNECTED', message: /closed the channel/ })
})

scenario(ChildProcessPlugin, 'a process that cannot be spawned says so', async ({ start }) => {
  const options = { process: { execPath: fixture('missing') } }
  await assert.rejects(start({}, options), { code: 'CONNECT_FAILED', message: /ENOENT/ })
})

for (const end of ['exits', 'killed']) {
  test(
    `a child does not outlive a host that ${end === 'exits' ? end : 'is killed'}`,
    { timeout: 60_000 },
    async () => {
      const host = spawn(process.execPath, [fixture('dying-host'), end])
      let output = ''
      host.stdout.on('data', (text) => (output += text))
      // The child shares the host's output, which closes only when both have ended.
      await once(host, 'close')
      assert.match(output, /^\d+\n$/)
    },
  )
}

test('parentConnector says what it needs where there is no host', () => {
  assert.throws(parentConnector, /needs a worker thread or a forked process/)
})
