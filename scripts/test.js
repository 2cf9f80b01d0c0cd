// npm test [-- <part of a name>...]: every suite, or those that match, such as `wasm` or `tests/client`.
import { availableParallelism } from 'node:os'
import { buildPackage, packForTests } from './build/index.js'
import { ensureBindgen } from './lib/bindgen.js'
import { ensureBrowsers, ensureWebkit } from './lib/browsers.js'
import { ensureDependencies } from './lib/dependencies.js'
import { ensureCargoTool, ensureRust } from './lib/rust.js'
import { filesUnder, run, runSteps, ScriptError, which } from './lib/shell.js'

const filters = process.argv.slice(2)
const wanted = (name) => filters.length === 0 || filters.some((filter) => name.includes(filter))
const files = filesUnder('tests').filter((file) => file.endsWith('.test.js') && wanted(file))

function testNative() {
  ensureRust()
  run('cargo', ['test', '--workspace'])
}

async function testWasm(browser, driver) {
  ensureDependencies()
  ensureRust()
  ensureBindgen()
  ensureBrowsers()
  ensureCargoTool('wasm-pack')
  const { buildGuests } = await import('../tests/rust/guests/build.js')
  await buildGuests()
  const args = ['test', '--headless', `--${browser}`, `--${driver}`, which(driver), '--mode', 'no-install']
  run('wasm-pack', [...args, '--test', 'rust'], { env: { WASM_BINDGEN_TEST_TIMEOUT: '120', ...process.env } })
}

async function testPackage() {
  await buildPackage()
  packForTests()
  ensureBrowsers()
  ensureWebkit()
  if (files.some((file) => file.startsWith('tests/package/'))) ensureDependencies('tests/package/tools')
  // Node's default leaves one core idle, which on a small machine is half of them.
  const concurrency = `--test-concurrency=${availableParallelism()}`
  run(process.execPath, ['--test', '--test-reporter=spec', '--test-timeout=600000', concurrency, ...files])
}

const suites = Object.entries({
  native: testNative,
  'wasm-chromium': () => testWasm('chrome', 'chromedriver'),
  'wasm-firefox': () => testWasm('firefox', 'geckodriver'),
}).filter(([name]) => wanted(name))
if (files.length > 0) suites.push(['package', testPackage])
if (suites.length === 0) throw new ScriptError(`No suite or test file matches "${filters.join('", "')}".`)

await runSteps(Object.fromEntries(suites))
