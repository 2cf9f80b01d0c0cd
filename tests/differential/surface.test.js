import assert from 'node:assert/strict'
import { readdirSync, readFileSync } from 'node:fs'
import { after, before, test } from 'node:test'
import ts from 'typescript'
import { mortise, remix, same } from './harness.js'

/** The classes that a Remix package declares, each with the members that a subclass can rely on. */
function declaredClasses(packageName) {
  const folder = new URL('lib/', import.meta.resolve(packageName))
  const { Private, Abstract } = ts.ModifierFlags
  const isPromised = (member) =>
    member.name && !member.questionToken && !(ts.getCombinedModifierFlags(member) & (Private | Abstract))
  return readdirSync(folder)
    .filter((file) => file.endsWith('.d.ts'))
    .map((file) => ts.createSourceFile(file, readFileSync(new URL(file, folder), 'utf8'), 'Latest', true))
    .flatMap((source) => source.statements.filter(ts.isClassDeclaration))
    .map(({ name, members }) => [name.text, members.filter(isPromised).map((member) => member.name.text)])
}

function instantiate(api, className) {
  const profile = { name: 'sample', methods: [], url: 'https://plugin.example', location: 'panel' }
  const args = {
    Engine: [],
    PluginManager: [],
    WindowPlugin: [],
    LibraryPlugin: [{}, { name: 'sample', methods: [] }],
  }
  return new api[className](...(args[className] ?? [profile]))
}

// The Remix IframePlugin makes its element in the constructor. Real frames are in the browser tests.
before(() => (globalThis.document = { createElement: () => ({}) }))
after(() => delete globalThis.document)

test('every export of the Remix packages is exported, as the same kind of value', () => {
  const kinds = (api) => Object.keys(remix).map((name) => `${name}: ${typeof api[name]}`)
  assert.deepEqual(kinds(mortise), kinds(remix))
})

for (const [className, members] of ['@remixproject/engine', '@remixproject/engine-web'].flatMap(
  declaredClasses,
)) {
  test(`${className} has the same ancestors and every public and protected member`, () => {
    const [old, ours] = [remix, mortise].map((api) => instantiate(api, className))
    const present = members.filter((member) => old[member] !== undefined)
    const kinds = (instance) => present.map((member) => `${member}: ${typeof instance[member]}`)
    assert.deepEqual(kinds(ours), kinds(old))
    for (const ancestor of ['Plugin', 'PluginConnector']) {
      assert.equal(ours instanceof mortise[ancestor], old instanceof remix[ancestor], ancestor)
    }
  })
}

same('transformUrl sends ipfs and swarm addresses through the gateways', (api) => {
  for (const url of ['ipfs://Qm1/index.html', 'swarm://abc', 'https://a.example/ipfs://x', '/local', '']) {
    api.log(api.transformUrl({ name: 'sample', url }))
  }
  api.log(Object.keys(api.defaultGateways))
})

same('transformUrl uses a gateway that the host adds', ({ defaultGateways, transformUrl, log }) => {
  defaultGateways['mirror://'] = (url, name) => `https://${name}.example/${url.slice(9)}`
  log(transformUrl({ name: 'sample', url: 'mirror://page' }))
  delete defaultGateways['mirror://']
})

same('isView and isViewLibrary look for a location', ({ isView, isViewLibrary, log }) => {
  for (const profile of [{}, { location: '' }, { location: 'panel' }])
    log(isView(profile), isViewLibrary(profile))
})

same('createTheme fills in the defaults', ({ createTheme, log }) => {
  log(createTheme())
  log(createTheme({ brightness: 'dark', colors: { primary: 'red' }, breakpoints: { md: 900 }, extra: 1 }))
})

same('the ready plugins have the same profiles', (api) => {
  api.log(new api.PluginManager().profile, new api.ThemePlugin().profile, new api.WindowPlugin().profile)
  api.log(new api.HostPlugin({ name: 'panel', methods: ['pin', 'focus'] }).profile)
})

same('name, methods and options follow the profile and setOptions', ({ Plugin, log }) => {
  const profile = { name: 'files', methods: ['read'] }
  const files = new Plugin(profile)
  files.methods = ['read', 'write']
  files.setOptions({ queueTimeout: 5, custom: 'kept' })
  files.setOptions({ queueTimeout: 7 })
  files.setOptions()
  log(files.profile === profile, files.name, files.methods, profile, files.options)
  log(files.currentRequest, new Plugin({ name: 'bare' }).methods)
})
