import assert from 'node:assert/strict'
import { after, afterEach, before, beforeEach, describe } from 'node:test'
import { launch } from '../support/index.js'
import { serveInspector } from './open.js'
import { appearance } from './appearance.js'
import { recording } from './recording.js'
import { views } from './views.js'

describe('the inspector', () => {
  const rig = {
    async open(path = '/') {
      await rig.page.goto(rig.server.origin + path)
      await rig.page.raw.getByRole('tablist').waitFor()
    },
    show: (name) => rig.page.raw.getByRole('tab', { name }).click(),
  }

  before(async () => {
    rig.server = await serveInspector()
    rig.page = await launch('chromium', { viewport: { width: 1100, height: 600 } })
  })
  beforeEach(() => rig.open())
  afterEach(async () => assert.deepEqual(await rig.page.errors(), []))
  after(async () => {
    await rig.page?.close()
    rig.server?.close()
  })

  describe('views', () => views(rig))
  describe('recording', () => recording(rig))
  describe('appearance and access', () => appearance(rig))
})
