// From a cold start to a full command palette, in Chromium: plugins that declare their commands, beside plugins that
// must be loaded to be asked for them. Every sample has a process of its own.
import { strToU8, zipSync } from 'fflate'
import { bundleSource, html, launch, serve } from '../tests/support/index.js'
import { restorePackages, startHost } from './browser/contributions.js'
import { checkTarget, formatRatio, formatTime, interleave, printTable } from './support/index.js'

const [FEW, MANY] = [20, 200]
const PACKAGES = 200

const minified = (source) => bundleSource(source, { minify: true })
const HOST = `export { Engine, IframePlugin, Plugin, PluginManager } from 'mortise-engine'`
const COMMANDS = `export { CommandsPlugin } from 'mortise-engine/contributions'`
const hosts = {
  declared: await minified(`${HOST}\n${COMMANDS}`),
  eager: await minified(HOST),
  remix: await minified(`export { Engine, Plugin, PluginManager } from '@remixproject/engine'
    export { IframePlugin } from '@remixproject/engine-web'`),
}

const guest = (imports) =>
  minified(`${imports}
    const listCommands = () => ['open', 'run', 'close'].map((title) => ({ title }))
    createClient(Object.assign(new PluginClient({ customTheme: true }), { methods: ['listCommands'], listCommands }))`)

const server = await serve({
  '/': html(),
  '/mortise.html': html('<script type="module" src="mortise.js"></script>'),
  '/mortise.js': guest(`import { createClient, PluginClient } from 'mortise-engine/client'`),
  '/remix.html': html('<script type="module" src="remix.js"></script>'),
  '/remix.js': guest(`import { PluginClient } from '@remixproject/plugin'
    import { createClient } from '@remixproject/plugin-webview'`),
  '/packages.js': minified(`${HOST}\n${COMMANDS}\nexport { PackageManager } from 'mortise-engine/sandbox'`),
})
const browser = await launch('chromium')

async function inNewProcess(work) {
  const context = await browser.raw.context().browser().newContext()
  const page = await context.newPage()
  await page.goto(server.origin)
  return work(page).finally(() => context.close())
}

function sample(name, count) {
  const url = `${server.otherOrigin}/${name === 'remix' ? 'remix' : 'mortise'}.html`
  const options = { source: hosts[name], count, url, isDeclared: name === 'declared' }
  return () => inNewProcess((page) => page.evaluate(startHost, options))
}

function packageOf(id) {
  const manifest = { id, version: '1.0.0', contributes: { commands: [{ command: 'run', title: 'Run' }] } }
  const files = { 'mortise.json': JSON.stringify(manifest), 'main.js': 'mortise.expose({ run() {} })' }
  return [...zipSync(Object.fromEntries(Object.entries(files).map(([path, text]) => [path, strToU8(text)])))]
}

async function measureRestore(page) {
  const zips = Array.from({ length: PACKAGES }, (_, n) => packageOf(`package${n}`))
  // Installing runs each script once, and a page has room for only so many wasm memories until they are collected.
  while (zips.length > 0) {
    await page.evaluate(restorePackages, { source: '/packages.js', zips: zips.splice(0, 40) })
    await page.reload()
  }
  return page.evaluate(restorePackages, { source: '/packages.js', zips: [] })
}

const row = (count, declared, eager, remix) => [
  count,
  ...[declared, eager, remix].map(formatTime),
  formatRatio(eager, declared),
]

try {
  const contenders = {
    declared: sample('declared', FEW),
    eager: sample('eager', FEW),
    remix: sample('remix', FEW),
    many: sample('declared', MANY),
  }
  const { declared, eager, remix, many } = await interleave(contenders, { rounds: 5, warmups: 0 })
  checkTarget(
    `with 20 plugins, declared is at least 10 times as fast (${formatTime(declared)}, activated ${formatTime(eager)}, on the Remix engine ${formatTime(remix)})`,
    eager >= 10 * declared,
  )
  checkTarget(
    `declared grows at most linearly (200 take ${formatRatio(many, declared)} as long)`,
    many <= 10 * declared,
  )

  const { listed, time, started } = await inNewProcess(measureRestore)
  checkTarget(
    `restore() lists the commands of ${listed} packages in ${formatTime(time)}, and starts ${started}`,
    listed === PACKAGES && started === 0,
  )

  // Two hundred frames take a minute or so, and are loaded once on each engine.
  const [manyEager, manyRemix] = [await sample('eager', MANY)(), await sample('remix', MANY)()]
  console.log()
  printTable(
    'Until every command can be listed',
    ['Frame plugins', 'Declared', 'Activated', 'Activated, Remix engine', 'Activated / declared'],
    [row(FEW, declared, eager, remix), row(MANY, many, manyEager, manyRemix)],
  )
} finally {
  await browser.close()
  server.close()
}
