// Serves the workbench until it is stopped: `node www/serve.js [--port 8080] [--examples folder]`.
import { parseArgs } from 'node:util'
import { startWorkbench } from './server/start.js'

try {
  const { values } = parseArgs({
    options: { port: { type: 'string', default: '8080' }, examples: { type: 'string' } },
  })
  if (!/^\d+$/.test(values.port) || Number(values.port) > 65_535) {
    throw new Error(`--port takes a number from 0 to 65535, not "${values.port}".`)
  }
  const wanted = Number(values.port)
  const { port, origin, pluginOrigin } = await startWorkbench({ port: wanted, examples: values.examples })
  // Socket examples run in this process, and a slip in one must not end it.
  process.on('uncaughtException', (error) => console.error(error))
  if (wanted && port !== wanted) {
    console.log(`Port ${wanted} is busy. The browser keeps a separate set of files for each port.`)
  }
  console.log(`\n  Workbench  ${origin}/\n  Plugins    ${pluginOrigin}/\n\nPress Ctrl+C to stop.`)
} catch (error) {
  console.error(`The workbench did not start. ${error.message}`)
  process.exit(1)
}
