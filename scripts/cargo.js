// npm run cargo -- <arguments>: cargo from the toolchain that the other scripts use.
import { ensureRust } from './lib/rust.js'
import { run } from './lib/shell.js'

ensureRust()
run('cargo', process.argv.slice(2))
