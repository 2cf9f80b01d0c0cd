import assert from 'node:assert/strict'
import { after, before, describe, test } from 'node:test'
import { overflowBuses } from '../eventbus/overflow.js'
import { browserNames, bundleSource, html, launch, serve } from '../support/index.js'

const host = `
  import { Engine, IframePlugin, PluginManager } from 'mortise-engine'
  import * as eventbus from 'mortise-engine/eventbus'
  import { PluginManager as Modules } from 'mortise-engine/modules'
  import Classic from 'mortise-engine/modules/classic'
  const overflow = () => (${overflowBuses})(eventbus)
  Object.assign(window, { Engine, IframePlugin, PluginManager, Modules, Classic, overflow })`

// The published client, unchanged.
const frame = `
  import { PluginClient } from '@remixproject/plugin'
  import { createClient } from '@remixproject/plugin-iframe'
  class Viewer extends PluginClient {
    methods = ['save']
    async save(text) {
      const heard = new Promise((resolve) => this.on('notes', 'saved', resolve))
      const length = await this.call('notes', 'save', text)
      const refused = await this.call('notes', 'askViewer').catch(String)
      return { length, heard: await heard, refused }
    }
  }
  createClient(new Viewer())`

const notes = `
  let context
  export const onPluginLoad = (event) => void (context = event)
  export const askViewer = (text) => context.plugin.call('viewer', 'save', text)
  export function save(text) {
    context.eventbus.trigger('saved', { text })
    return text.length
  }`

for (const name of browserNames) {
  describe(name, () => {
    let server, page
    before(async () => {
      server = await serve({
        '/app/index.html': html(
          '<script type="importmap">{"imports":{"mapped":"/app/notes.js"}}</script><script type="module" src="/host.js"></script>',
        ),
        '/host.js': bundleSource(host),
        '/app/notes.js': notes,
        '/frame.html': html('<script type="module" src="/frame.js"></script>'),
        '/frame.js': bundleSource(frame),
      })
      page = await launch(name)
      await page.goto(`${server.origin}/app/index.html`)
      await page.until(() => 'Modules' in window)
    })
    after(async () => {
      await page?.close()
      server?.close()
    })

    test('modules load by path from the page, by URL and by import map', async () => {
      const [added, missing, classic] = await page.evaluate(async (url) => {
        const modules = new window.Modules()
        const targets = ['./notes.js', url, 'mapped'].map((target) => ({ name: target, target }))
        const message = (error) => error.message
        return [
          (await modules.addAll(targets)).map(({ plugin }) => plugin.type),
          await modules.add({ name: './absent.js' }).catch(message),
          await Promise.resolve()
            .then(() => new window.Classic().add({ name: 'mapped' }))
            .catch(message),
        ]
      }, `${server.otherOrigin}/app/notes.js`)
      assert.deepEqual(added, ['import-path', 'import-url', 'import-module'])
      assert.match(missing, /Could not load target: \.\/absent\.js/)
      assert.match(classic, /add it as an instance/)
    })

    test("a stack that overflows leaves a module's bus working", async () => {
      for (const result of await page.evaluate(() => window.overflow())) assert.deepEqual(result, [1, 1])
    })

    test('a module and a cross-site frame call each other, within the grants', async () => {
      const result = await page.evaluate(async (url) => {
        const [engine, manager] = [new window.Engine(), new window.PluginManager()]
        const permissions = ['notes.save', 'on:notes.saved', 'theme.*', 'on:theme.*']
        class Viewer extends window.IframePlugin {
          addToView() {
            document.body.append(this.render())
          }
        }
        engine.register([manager, new Viewer({ name: 'viewer', url, methods: ['save'], permissions })])
        const modules = new window.Modules({ engine })
        await modules.add({ name: 'notes', target: './notes.js?fresh', profile: { concurrent: true } })
        const answer = await manager.call('notes', 'askViewer', 'hello')
        await modules.destroy()
        const left = engine.snapshot().plugins.map((plugin) => plugin.name)
        await engine.dispose()
        return { ...answer, left }
      }, `${server.otherOrigin}/frame.html`)
      assert.match(result.refused, /notes\.askViewer/)
      assert.deepEqual(
        [result.length, result.heard, result.left],
        [5, { text: 'hello' }, ['manager', 'viewer']],
      )
      assert.deepEqual(await page.errors(), [])
    })
  })
}
