// The manifest's JSON Schema must agree with the reader, which has the last word.
import assert from 'node:assert/strict'
import { createRequire } from 'node:module'
import { test } from 'node:test'
import { strToU8, zipSync } from 'fflate'
import { inspectPackage } from 'mortise-engine/sandbox'
import { createTestHost } from 'mortise-engine/testing'
import { tool } from './project.js'

const require = createRequire(import.meta.url)
const schema = require('mortise-engine/mortise.schema.json')
const Ajv = require(tool('ajv'))
const fits = new Ajv({ allowUnionTypes: true }).compile(schema)

const least = { id: 'sums', version: '1.0.0' }
const zipOf = (manifest) =>
  zipSync({ 'mortise.json': strToU8(JSON.stringify(manifest)), 'main.js': strToU8('') })

async function isAccepted(manifest) {
  const host = await createTestHost()
  try {
    await host.addPackage(zipOf(manifest), { thread: 'host' })
    host.commands.list()
    return host.diagnostics.length === 0
  } catch (error) {
    assert.equal(error.code, 'INVALID_ARGUMENT')
    return false
  } finally {
    await host.dispose()
  }
}

test('it has the keys that the reader has', async () => {
  const { message } = await inspectPackage(zipOf({ ...least, other: 1 })).catch((error) => error)
  const keys = message.match(/The keys are (.*)\./)[1].split(', ')
  assert.deepEqual(Object.keys(schema.properties).toSorted(), keys.toSorted())
})

test('both take a manifest with every point', async () => {
  const contributes = {
    commands: [
      {
        command: 'add',
        title: 'Add',
        method: 'sum',
        shortTitle: '+',
        category: 'Sums',
        icon: 'plus',
        enablement: 'a',
      },
    ],
    menus: { 'editor/context': [{ command: 'add', when: false, group: 'edit@2' }] },
    keybindings: {
      command: 'add',
      key: 'ctrl+k',
      mac: 'cmd+k',
      win: 'alt+k',
      linux: 'alt+k',
      when: 'a',
      args: [1],
    },
    views: { side: [{ id: 'list', name: 'List', icon: 'list', when: 'a' }] },
    statusBarItems: [
      {
        id: 'total',
        text: '0',
        name: 'Total',
        tooltip: 'Sum',
        command: 'add',
        alignment: 'right',
        priority: 1,
      },
    ],
    configuration: { title: 'Sums', properties: { digits: { type: 'integer', default: 2 } } },
    languages: [{ id: 'sums', aliases: 'Sums', extensions: ['.sum'], filenames: ['SUMS'] }],
    languageServers: [{ languages: ['sums'] }],
  }
  const manifest = {
    ...least,
    version: 1,
    manifestVersion: 1,
    limits: { time: '5 s' },
    permissions: 'files.read',
    contributes,
  }
  assert.ok(fits(manifest), JSON.stringify(fits.errors))
  assert.ok(await isAccepted(manifest))
})

test('both refuse the usual mistakes', async () => {
  for (const mistake of [
    { id: undefined },
    { id: 'two words' },
    { version: 'latest' },
    { permision: [] },
    { limits: { stack: '1 MiB' } },
    { permissions: [{ on: 'files.saved' }] },
    { contributes: { commands: [{ command: 'add' }] } },
    { contributes: { commands: [{ command: 'add', title: 'Add', label: 'Add' }] } },
    { contributes: { languages: [{ id: 'sums', extensions: ['sum'] }] } },
  ]) {
    const manifest = { ...least, ...mistake }
    assert.deepEqual([fits(manifest), await isAccepted(manifest)], [false, false], JSON.stringify(mistake))
  }
})
