// npm run bench [-- <part of a name> [arguments for the suite]]
import { buildPackage, packForTests } from './build/index.js'
import { ensureChromium } from './lib/browsers.js'
import { filesUnder, run, runSteps, ScriptError } from './lib/shell.js'

const [filter = '', ...args] = process.argv.slice(2)
const suites = filesUnder('bench').filter((file) => file.endsWith('.bench.js'))
const chosen = suites.filter((file) => file.slice('bench/'.length, -'.bench.js'.length).includes(filter))
if (chosen.length === 0)
  throw new ScriptError(`No benchmark matches "${filter}". There are: ${suites.join(', ')}`)

await buildPackage()
packForTests()
ensureChromium()
const measure = (file) => () => run(process.execPath, ['--expose-gc', file, ...args])
await runSteps(Object.fromEntries(chosen.map((file) => [file, measure(file)])))
