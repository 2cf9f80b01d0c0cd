// npm run lint [-- js | rust]
import { existsSync } from 'node:fs'
import { join } from 'node:path'
import { buildPackage } from './build/index.js'
import { ensureDependencies } from './lib/dependencies.js'
import { checkReference } from './lib/reference.js'
import { ensureRust, WASM } from './lib/rust.js'
import { root, run, runBin, runSteps, ScriptError } from './lib/shell.js'

const present = (...files) => files.filter((file) => existsSync(join(root, file)))

function cargo(...args) {
  ensureRust()
  run('cargo', args)
}

const js = {
  prettier: () => runBin('prettier', ['--check', '--log-level=warn', '.']),
  oxlint: () => runBin('oxlint', ['--deny-warnings']),
  async tsc() {
    // The sources import the generated glue, and the workbench imports the package's declarations.
    await buildPackage()
    for (const project of present('tsconfig.json', 'www/tsconfig.json'))
      runBin('tsc', ['--noEmit', '-p', project])
  },
  'API reference': checkReference,
}

const rust = {
  rustfmt() {
    for (const crate of present('Cargo.toml', 'fuzz/Cargo.toml'))
      cargo('fmt', '--check', '--manifest-path', crate)
  },
  'clippy (native)': () => cargo('clippy', '--all-targets', '--', '-D', 'warnings'),
  'clippy (wasm)': () => cargo('clippy', '--all-targets', '--target', WASM, '--', '-D', 'warnings'),
}

const [choice = 'all'] = process.argv.slice(2)
const steps = { js, rust, all: { ...js, ...rust } }[choice]
if (!steps) throw new ScriptError(`There is no lint "${choice}". Name js or rust, or nothing for both.`)

ensureDependencies()
await runSteps(steps)
