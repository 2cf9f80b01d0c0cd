// Every export is a promise to users. To add one on purpose, add its name to exports.json.
import assert from 'node:assert/strict'
import { readFileSync } from 'node:fs'
import { test } from 'node:test'
import { entries } from './project.js'

const listed = JSON.parse(readFileSync(new URL('exports.json', import.meta.url), 'utf8'))
const exportsOf = async (entry) => Object.keys(await import(entry))

test('every entry point exports what exports.json lists, and nothing else', async () => {
  const actual = {}
  for (const entry of entries.filter((name) => name !== 'mortise-engine/slim'))
    actual[entry] = await exportsOf(entry)
  assert.deepEqual(actual, listed)
})

test('/slim exports the same as the main entry point, and init', async () => {
  assert.deepEqual(await exportsOf('mortise-engine/slim'), [...listed['mortise-engine'], 'init'].toSorted())
})
