import assert from 'node:assert/strict'
import { describe, it } from 'node:test'
import { format } from 'node:util'
import { Engine, PluginManager } from 'mortise-engine'
import { ScriptPlugin } from 'mortise-engine/sandbox'
import { until } from '../support/until.js'
import { createHost, PATIENT } from './support.js'

const RUN = 'mortise.expose({ echo: (value) => value, run: (source) => (0, eval)(source) })'

it('a thrown error keeps its own fields, out of a script and into it', async (t) => {
  const host = await createHost(t)
  await host.run('s', RUN, { permissions: ['files.fail'] })
  const fields = { code: 3, data: { reason: '0x08c3' } }
  await assert.rejects(
    host.call('s', 'run', `throw Object.assign(new Error('reverted'), ${JSON.stringify(fields)})`),
    fields,
  )
  host.files.fail = () => Promise.reject(Object.assign(new Error('reverted'), fields))
  assert.deepEqual(
    await host.call('s', 'run', `mortise.call('files', 'fail').catch((e) => ({ ...e }))`),
    fields,
  )
})

describe('an error that is a value', () => {
  it('keeps its own fields, less those that cannot cross, beside parts that it shares', async (t) => {
    const host = await createHost(t)
    await host.run('s', RUN)
    const shared = { bytes: Uint8Array.of(1) }
    const error = Object.assign(new Error('reverted'), {
      lost: [shared, Uint8Array.of(9), () => {}],
      data: shared,
    })
    error.self = error
    const [copy, sharedCopy] = await host.call('s', 'echo', [error, shared])
    assert.deepEqual(Object.keys(copy), ['data', 'self'])
    assert.deepEqual(sharedCopy, shared)
    assert.ok(copy.data === sharedCopy && copy.self === copy)
  })

  it('cannot replace what every error has', async (t) => {
    const host = await createHost(t)
    await host.run('s', RUN)
    const fields = `Object.getOwnPropertyDescriptors(JSON.parse('{"__proto__":{"admin":1},"toString":1}'))`
    const [error] = await host.call('s', 'run', `[Object.defineProperties(new Error('x'), ${fields})]`)
    assert.deepEqual([`${error}`, error.admin], ['Error: x', undefined])
  })
})

describe('a script’s control characters', () => {
  const CLEAR = String.raw`\x1b[2J\r\x9b`
  const WRITTEN_OUT = String.raw`\u001b[2J\u000d\u009b`

  it('are written out in the host’s console, where no line of its passes for another plugin’s', async (t) => {
    const printed = []
    for (const level of ['log', 'warn', 'error']) {
      t.mock.method(console, level, (...parts) => printed.push(format(...parts)))
    }
    const [engine, manager] = [new Engine(), new PluginManager()]
    t.after(() => engine.dispose())
    const code = `
      console.log('${CLEAR}\\tand\\r\\n[files] forged')
      mortise.on('${CLEAR}', 'saved', () => {})
      setTimeout(() => { throw new Error('${CLEAR}') })`
    engine.register([manager, new ScriptPlugin({ name: 's' }, { code, limits: PATIENT })])
    await manager.activatePlugin('s')
    await until(() => printed.length === 3)
    assert.equal(printed[0], `[s] ${WRITTEN_OUT}\tand\n  [files] forged`)
    for (const line of printed) assert.ok(line.includes(WRITTEN_OUT) && !/[^\P{Cc}\t\n]/u.test(line), line)
  })

  it('are written out in what it throws, and stay in what it returns', async (t) => {
    const host = await createHost(t)
    const isWrittenOut = (reason) => (reason.message ?? reason).includes(WRITTEN_OUT)
    await assert.rejects(host.run('early', `throw new Error('${CLEAR}')`), isWrittenOut)
    await host.run('s', RUN)
    for (const thrown of [`new Error('${CLEAR}')`, `{ message: '${CLEAR}' }`, `'${CLEAR}'`]) {
      await assert.rejects(host.call('s', 'run', `throw ${thrown}`), isWrittenOut)
    }
    assert.equal(await host.call('s', 'run', `'${CLEAR}'`), '\x1b[2J\r\x9b')
  })
})
