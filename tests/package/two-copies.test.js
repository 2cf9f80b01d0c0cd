// An alias of both Remix names in package.json installs the package twice.
import assert from 'node:assert/strict'
import { cpSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { after, test } from 'node:test'
import { fileURLToPath, pathToFileURL } from 'node:url'
import * as first from 'mortise-engine'
import { createConnectorClient, PluginClient } from 'mortise-engine/client'

const folder = mkdtempSync(join(tmpdir(), 'mortise-copies-'))
after(() => rmSync(folder, { recursive: true }))

function copyPackage(name, change = () => {}) {
  const copy = join(folder, name)
  cpSync(fileURLToPath(new URL('.', import.meta.resolve('mortise-engine/package.json'))), copy, {
    recursive: true,
  })
  change(copy)
  return import(pathToFileURL(join(copy, 'pkg/index.js')))
}

const second = await copyPackage('second')

for (const [managers, api] of Object.entries({ first, second })) {
  test(`plugins of both copies work together under a manager of the ${managers}`, async (t) => {
    const asked = []
    class Manager extends api.PluginManager {
      canCall = async (from) => asked.push(from) > 0
    }
    class Panel extends second.HostPlugin {
      views = []
      addView = (_, view) => this.views.push(view)
      removeView() {}
    }
    class Clock extends second.ViewPlugin {
      render = () => 'noon'
      async set() {
        await undefined
        return [this.currentRequest.from, await this.askUserPermission('set')]
      }
    }
    class Pipe extends second.PluginConnector {
      connect() {
        const client = Object.assign(new PluginClient(), {
          methods: ['set'],
          set: () => client.call('clock', 'set'),
        })
        createConnectorClient(
          { send: (message) => this.getMessage(message), on: (hear) => (this.send = hear) },
          client,
        )
      }
      disconnect() {}
    }
    const [engine, manager, panel] = [new first.Engine(), new Manager(), new Panel({ name: 'panel' })]
    t.after(() => engine.dispose())
    const app = new first.Plugin({ name: 'app' })
    const clock = new Clock({ name: 'clock', location: 'panel', methods: ['set'] })
    const pipe = new Pipe({ name: 'pipe', url: 'none', methods: ['set'] })
    engine.register([manager, app, panel, clock, pipe])
    await manager.activatePlugin('app')
    assert.deepEqual(await app.call('pipe', 'set'), ['pipe', true])
    assert.deepEqual([panel.views, asked], [['noon'], ['pipe']])
    assert.deepEqual([clock instanceof first.Plugin, pipe instanceof first.PluginConnector], [true, true])
    assert.deepEqual([clock instanceof first.PluginConnector, app instanceof Clock], [false, false])
  })
}

test('a plugin of another version is refused with the cause', async () => {
  const other = await copyPackage('other', (copy) => {
    const stamp = join(copy, 'pkg/wasm/generated/stamp.js')
    writeFileSync(stamp, readFileSync(stamp, 'utf8').replace('mortise-', 'another-'))
  })
  assert.throws(() => new first.Engine().register(new other.Plugin({ name: 'tool' })), /another version/)
})
