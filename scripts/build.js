// npm run build [-- --quick]
import { parseArgs } from 'node:util'
import { buildPackage, packForTests } from './build/index.js'

await buildPackage(parseArgs({ options: { quick: { type: 'boolean' } } }).values)
packForTests()
