// npm runs this before it packs, publishes or installs the package from git.
import { realpathSync } from 'node:fs'
import { sep } from 'node:path'
import { buildPackage } from './build/index.js'
import { root } from './lib/shell.js'

// It also runs after `npm install` in the checkout, which should not set up a Rust toolchain unasked.
const { INIT_CWD = '.', MORTISE_BUILT, npm_command: command } = process.env
const ownInstall =
  ['install', 'ci'].includes(command) && (realpathSync(INIT_CWD) + sep).startsWith(root + sep)

if (!ownInstall && !MORTISE_BUILT) await buildPackage()
