// npm start: builds the package and serves the workbench.
import { buildPackage } from './build/index.js'

await buildPackage({ quick: true })

// The server runs in this process, so that a signal which ends `npm start` ends it too. It handles its own errors.
process.removeAllListeners('uncaughtException')
await import('../www/serve.js')
