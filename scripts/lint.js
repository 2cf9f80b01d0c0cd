// npm run lint [-- js | rust]
import { buildPackage } from './build/index.js'
import { ensureDependencies } from './lib/dependencies.js'
import { checkReference } from './lib/reference.js'
import { ensureRust, WASM } from './lib/rust.js'
import { run, runBin, runSteps, ScriptError } from './lib/shell.js'

function cargo(...args) {
  ensureRust()
  run('cargo', args)
}

const clippy = (...args) => cargo('clippy', ...args, '--', '-D', 'warnings')

const js = {
  prettier: () => runBin('prettier', ['--check', '--log-level=warn', '.']),
  oxlint: () => runBin('oxlint', ['--deny-warnings']),
  async tsc() {
    // The sources import the generated glue, and the workbench imports the package's declarations.
    await buildPackage()
    for (const project of ['tsconfig.json', 'www/tsconfig.json']) runBin('tsc', ['--noEmit', '-p', project])
  },
  'API reference': checkReference,
}

const rust = {
  rustfmt() {
    cargo('fmt', '--check', '--all')
    cargo('fmt', '--check', '--manifest-path', 'fuzz/Cargo.toml')
  },
  'clippy (native)': () => clippy('--workspace', '--all-targets', '--all-features'),
  'clippy (wasm)': () => clippy('--workspace', '--all-targets', '--all-features', '--target', WASM),
  'clippy (each feature)'() {
    for (const feature of ['', 'bindings', 'host']) {
      clippy('--no-default-features', `--features=${feature}`, '--target', WASM)
    }
  },
}

const [choice = 'all'] = process.argv.slice(2)
const steps = { js, rust, all: { ...js, ...rust } }[choice]
if (!steps) throw new ScriptError(`There is no lint "${choice}". Name js or rust, or nothing for both.`)

ensureDependencies()
await runSteps(steps)
