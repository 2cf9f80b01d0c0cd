// Each template, as a new user meets it: in an empty folder outside the checkout.
import assert from 'node:assert/strict'
import { existsSync, readFileSync, symlinkSync } from 'node:fs'
import { join } from 'node:path'
import { after, before, test } from 'node:test'
import { Project } from '../package/project.js'
import { bundleSource, html, launch, serve } from '../support/index.js'
import { mortise } from './support.js'

const project = new Project()
const inProject = (path) => join(project.folder, path)
const read = (path) => readFileSync(inProject(path), 'utf8')
const npm = (template, ...args) => project.run('npm', '--prefix', `a-${template}`, ...args)

before(async () => {
  for (const template of ['script', 'frame', 'worker']) {
    const { code, stderr } = await mortise(project, ['new', `a-${template}`, '--template', template])
    assert.equal(code, 0, stderr)
  }
  await npm('script', 'install', '--prefer-offline', '--no-audit', '--no-fund')
  // They have the same dependencies, so one install serves all.
  for (const template of ['frame', 'worker']) {
    const [own, installed] = [template, 'script'].map((each) => JSON.parse(read(`a-${each}/package.json`)))
    assert.deepEqual(own.devDependencies, installed.devDependencies)
    symlinkSync(inProject('a-script/node_modules'), inProject(`a-${template}/node_modules`))
  }
})
after(() => project.remove())

for (const template of ['script', 'frame', 'worker']) {
  test(`a new ${template} passes its test and its check`, async () => {
    assert.match((await npm(template, 'test')).stdout, /pass 1\b/)
    await npm(template, 'run', 'check')
    assert.match(read(`a-${template}/.gitignore`), /node_modules/)
    assert.match(read(`a-${template}/README.md`), new RegExp(`^# a-${template}\n`))
  })
}

const HOST = `
  import { Engine, IframePlugin, Plugin, PluginManager, WebWorkerPlugin } from 'mortise-engine'
  import { CommandsPlugin, SettingsPlugin } from 'mortise-engine/contributions'
  import { ConfigPlugin } from 'mortise-engine/services'

  class Ide extends Plugin {
    getCurrentFile = () => 'notes.txt'
    readFile = () => 'mortise and tenon'
    addView = (profile, frame) => document.body.append(frame)
    removeView() {}
  }

  window.start = async (frame, worker) => {
    const [manager, commands] = [new PluginManager(), new CommandsPlugin()]
    const ide = new Ide({ name: 'fileManager', methods: ['getCurrentFile', 'readFile', 'addView', 'removeView'] })
    const plugins = [new IframePlugin({ ...frame, location: 'fileManager' }), new WebWorkerPlugin(worker)]
    new Engine().register([manager, commands, new SettingsPlugin(), new ConfigPlugin(), ide, ...plugins])
    await manager.activatePlugin(['manager', 'fileManager', 'settings'])
    return [await commands.execute('a-frame.count'), await commands.execute('a-worker.count')]
  }`

test('a new frame and a new worker run in a browser', async (t) => {
  for (const template of ['frame', 'worker']) await npm(template, 'run', 'build')
  const served = ['a-frame/index.html', 'a-frame/dist/main.js', 'a-worker/dist/main.js']
  const server = await serve({
    '/': html('<script type="module" src="/host.js"></script>'),
    '/host.js': bundleSource(HOST),
    ...Object.fromEntries(served.map((path) => [`/${path}`, read(path)])),
  })
  t.after(() => server.close())
  const page = await launch()
  t.after(() => page.close())
  function profileOf(name, origin) {
    const profile = JSON.parse(read(`${name}/plugin.json`))
    return { ...profile, url: `${origin}/${name}/${profile.url}` }
  }

  await page.goto(server.origin)
  const profiles = [profileOf('a-frame', server.otherOrigin), profileOf('a-worker', server.origin)]
  assert.deepEqual(await page.evaluate((frame, worker) => window.start(frame, worker), ...profiles), [3, 3])
  const frame = page.raw.frameLocator('iframe')
  await frame.getByRole('button').click()
  await frame.getByText('Words: 3').waitFor()
  assert.deepEqual(await page.errors(), [])
})

test("a new script's manifest names a schema that is there", () => {
  const [, schema] = read('a-script/plugin/mortise.yml').match(/\$schema=(.*)/)
  assert.ok(existsSync(inProject(join('a-script/plugin', schema))))
})
