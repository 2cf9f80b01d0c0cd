import assert from 'node:assert/strict'
import { createRequire } from 'node:module'
import { test } from 'node:test'
import { Engine } from 'mortise-engine'
import * as inspector from 'mortise-engine/inspector'

test('the inspector loads without a DOM, by import and by require', () => {
  assert.deepEqual(Object.keys(inspector), ['mountInspector'])
  assert.equal(typeof createRequire(import.meta.url)('mortise-engine/inspector').mountInspector, 'function')
})

test('mounting without a DOM says what is lacking', () => {
  assert.throws(() => inspector.mountInspector(new Engine()), {
    code: 'INVALID_ARGUMENT',
    message: /document/,
  })
})
