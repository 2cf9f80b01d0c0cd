// Runs in a page. Each workload sets things up for a size, and gives the work to time.
import { strToU8, zipSync } from 'fflate'
import { Engine, Plugin, PluginManager } from 'mortise-engine'
import { inspectPackage, ScriptPlugin } from 'mortise-engine/sandbox'
import { ConfigPlugin } from 'mortise-engine/services'

const VALUE = 'x'.repeat(2000)
const SCRIPT = `mortise.expose({
  async fill(count, value) { for (let n = 0; n < count; n++) await mortise.storage.set('key ' + n, value) },
  clear: () => mortise.storage.clear(),
})`

const [manager, user, config] = [new PluginManager(), new Plugin({ name: 'user' }), new ConfigPlugin()]
const script = new ScriptPlugin({ name: 'script' }, { code: SCRIPT })
new Engine().register([manager, user, config, script])
script.setOptions({ queueTimeout: Infinity })
await manager.activatePlugin(['user', 'config', 'script'])

const list = (length, make) => Array.from({ length }, (_, n) => make(n))

function reading(manifest, assets = []) {
  const files = [['reearth.yml', manifest], ['w.js', ''], ...assets]
  const zip = zipSync(Object.fromEntries(files.map(([path, text]) => [path, strToU8(text)])))
  return () => inspectPackage(zip)
}

const manifestWith = (fields) => `id: a
version: 1.0.0
common: &common { type: number, title: Size, defaultValue: 1 }
extensions:
  - id: w
    type: widget
    schema:
      groups:
        - id: look
          fields:
${fields.map((field) => `            - ${field}`).join('\n')}`

const workloads = {
  async config(count) {
    await config.clear('user')
    return async () => {
      for (let n = 0; n < count; n++) await user.call('config', 'setConfig', `key ${n}`, VALUE)
    }
  },
  async storage(count) {
    await user.call('script', 'clear')
    return () => user.call('script', 'fill', count, VALUE)
  },
  manifest: (count) =>
    reading(manifestWith(list(count, (n) => `{ id: f${n}, type: number, title: Size, defaultValue: 1 }`))),
  aliases: (count) => reading(manifestWith(list(count, (n) => `{ id: f${n}, <<: *common }`))),
  files: (count) =>
    reading(
      manifestWith([]),
      list(count, (n) => [`assets/${n}.txt`, VALUE]),
    ),
}

/** The nanoseconds that a workload takes at one size. */
window.sample = async (name, count) => {
  const work = await workloads[name](count)
  const start = performance.now()
  await work()
  return (performance.now() - start) * 1e6
}
