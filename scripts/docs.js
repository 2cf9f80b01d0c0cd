// npm run docs: writes docs/api/ from the TSDoc comments.
import { buildPackage } from './build/index.js'
import { writeReference } from './lib/reference.js'

// The sources import the generated glue.
await buildPackage({ quick: true })
await writeReference()
