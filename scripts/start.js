// npm start: builds the package and serves the workbench.
import { buildPackage, packForTests } from './build/index.js'
import { run } from './lib/shell.js'

await buildPackage({ quick: true })
packForTests()
run(process.execPath, ['www/serve.js', ...process.argv.slice(2)])
