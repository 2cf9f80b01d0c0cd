import assert from 'node:assert/strict'
import { test } from 'node:test'
import { PackageManager } from 'mortise-engine/sandbox'
import { PATIENT, uninstallAll, zip } from '../sandbox/support.js'
import { until } from '../support/until.js'
import { codeOf, createHost, endlessValue } from './support.js'

const configuration = {
  title: 'Lint',
  properties: {
    'lint.width': { type: 'integer', minimum: 20, default: 80, order: 1 },
    'lint.rules': { type: 'array', items: { enum: ['tabs', 'quotes'] }, default: [] },
  },
}

async function setUp(t) {
  const host = await createHost(t)
  const lint = host.add('lint', {
    permissions: ['settings.*', 'on:settings.changed'],
    contributes: { configuration },
  })
  return { ...host, lint }
}

test('the host lists, reads and writes settings without starting their plugin', async (t) => {
  const { settings, contributions, manager, config } = await setUp(t)
  assert.deepEqual(
    contributions.list('configuration').map(({ owner, section, key }) => [owner, section, key].join()),
    ['lint,Lint,lint.width', 'lint,Lint,lint.rules'],
  )
  assert.equal(await settings.get('lint.width'), 80)
  void settings.update('lint.width', 100)
  assert.equal(await settings.get('lint.width'), 100)
  assert.deepEqual([...config.stored], [['lint/setting:lint.width', { version: 1, value: 100 }]])
  await settings.update('lint.width', undefined)
  assert.equal(await settings.get('lint.width'), 80)
  assert.equal(config.stored.size, 0)
  assert.equal(await manager.isActive('lint'), false)
})

test('a value that does not fit is refused with its path', async (t) => {
  const { settings, engine } = await setUp(t)
  await assert.rejects(settings.update('lint.width', 3), {
    message: 'The setting lint.width must be at least 20.',
  })
  await assert.rejects(
    settings.update('lint.rules', ['tabs', 'x']),
    /lint\.rules\[1\] must be one of "tabs", "quotes"/,
  )
  await assert.rejects(settings.update('lint.width', NaN), /must be JSON data/)
  for (const value of [endlessValue(), 'x'.repeat(2 ** 21)]) {
    assert.equal(await codeOf(settings.update('lint.rules', value)), 'LIMIT_EXCEEDED')
  }
  assert.equal(await codeOf(settings.get('lint.depth')), 'NOT_REGISTERED')
  await engine.remove('config')
  await assert.rejects(settings.get('lint.width'), /register a ConfigPlugin/)
})

test('a plugin hears of changes, and uses its own settings and no others', async (t) => {
  const { settings, lint, manager, add } = await setUp(t)
  const other = add('other')
  await manager.activatePlugin(['lint', 'other'])
  const heard = []
  lint.on('settings', 'changed', (...payload) => heard.push(payload))
  await settings.update('lint.width', 100)
  await lint.call('settings', 'update', 'lint.rules', ['tabs'])
  assert.deepEqual(heard, [['lint.width'], ['lint.rules']])
  assert.equal(await lint.call('settings', 'get', 'lint.width'), 100)
  assert.equal(await codeOf(other.call('settings', 'get', 'lint.width')), 'DENIED')
  assert.equal(await codeOf(other.call('settings', 'update', 'lint.width', 30)), 'DENIED')
})

test('a stored value that no longer fits gives the default, and one of a later format is left alone', async (t) => {
  const { settings, config } = await setUp(t)
  config.stored.set('lint/setting:lint.width', { version: 1, value: 'wide' })
  assert.equal(await settings.get('lint.width'), 80)
  config.stored.set('lint/setting:lint.width', { version: 2 })
  await assert.rejects(settings.update('lint.width', 30), /later version/)
  assert.deepEqual(config.stored.get('lint/setting:lint.width'), { version: 2 })
})

test('the properties of a Re:Earth extension are settings, whichever way they are changed', async (t) => {
  const { engine, settings, contributions, manager, diagnostics } = await createHost(t)
  const logs = []
  const packages = new PackageManager(engine, {
    consent: () => true,
    limits: PATIENT,
    onLog: ({ text }) => logs.push(text),
  })
  const manifest = `id: tour
version: 1.0.0
extensions:
  - id: w
    type: widget
    schema:
      groups:
        - id: look
          fields:
            - { id: size, title: Size, type: number, min: 1, defaultValue: 12 }
            - { id: side, type: string, choices: [{ key: left }, { key: right }] }
        - { id: stops, list: true, fields: [{ id: name, type: string }] }`
  const script = `reearth.on('update', () => console.log(JSON.stringify(reearth.widget.property.look)))`
  await packages.install(zip({ 'reearth.yml': manifest, 'w.js': script }))
  const heard = []
  manager.subscribe('settings', 'changed', (key) => heard.push(key))

  const listed = contributions.list('configuration')
  assert.deepEqual(
    listed.map(({ key }) => key),
    ['tour/w.look.size', 'tour/w.look.side', 'tour/w.stops'],
  )
  assert.deepEqual(listed[0].schema, { title: 'Size', type: 'number', minimum: 1, default: 12, order: 0 })
  await assert.rejects(settings.update('tour/w.look.side', 'top'), /one of "left", "right"/)
  await assert.rejects(
    settings.update('tour/w.stops', [{ name: 1 }]),
    /stops\[0\]\.name must be of the type string/,
  )
  await settings.update('tour/w.look.side', 'right')
  await until(() => logs.includes('{"size":12,"side":"right"}'))

  await packages.setProperty('tour/w', { look: { side: 'right', size: 20 } })
  assert.equal(await settings.get('tour/w.look.size'), 20)
  assert.deepEqual(heard, ['tour/w.look.side', 'tour/w.look.size'])
  await uninstallAll(packages)
  assert.deepEqual(contributions.list('configuration'), [])
  assert.deepEqual(diagnostics, [])
})
