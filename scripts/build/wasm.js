// The Rust half of the build: cargo, wasm-bindgen and wasm-opt, each skipped while its inputs are unchanged.
import { createHash } from 'node:crypto'
import { cpSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs'
import { homedir } from 'node:os'
import { join } from 'node:path'
import { ensureBindgen } from '../lib/bindgen.js'
import { readJson } from '../lib/dependencies.js'
import { ensureRust, WASM } from '../lib/rust.js'
import { filesUnder, root, run, runBin, say } from '../lib/shell.js'
import { cached, findCached } from './cached.js'
import { dropEnumNames, dropMessages, numberNames, trapOnPanic } from './shrink.js'

/** What Rust uses by default for this target. The text form of a module does not list them. */
const FEATURES = [
  'bulk-memory',
  'multivalue',
  'mutable-globals',
  'nontrapping-float-to-int',
  'reference-types',
  'sign-ext',
].map((feature) => `--enable-${feature}`)

/** The engine's module, which every host downloads. */
export const KERNEL = { crate: 'mortise', sources: 'src', features: 'bindings' }

/** The module behind `StorePlugin`. */
export const STORE = { crate: 'mortise-store', sources: 'src/store' }

/** The module behind `mortise-engine/contributions`. */
export const CONTRIBUTE = { crate: 'mortise-contribute', sources: 'src/contribute' }

/** The folder that holds glue.js, glue.d.ts and mortise.wasm for a crate's source as it is now. */
export async function buildWasm({ crate, sources, features }, { quick }) {
  const hash = createHash('sha256').update(readJson('node_modules/binaryen/package.json').version)
  const recipe = ['Cargo.toml', 'Cargo.lock', 'scripts/build/wasm.js', 'scripts/build/shrink.js']
  for (const file of [...recipe, ...filesUnder(sources)]) {
    hash.update(`\0${file}\0`).update(readFileSync(join(root, file)))
  }
  const name = `${crate}-${hash.digest('hex').slice(0, 20)}`
  const optimised = findCached(`${name}-opt`)
  if (optimised) return optimised
  const plain = await cached(name, (folder) => compile(crate, features, folder))
  return quick ? plain : cached(`${name}-opt`, (folder) => optimise(crate, plain, folder))
}

function compile(crate, features, folder) {
  ensureRust()
  ensureBindgen()
  say(`Compiling ${crate}`)
  const raw = join(folder, 'raw.wasm')
  // Panic messages name source files, and the package should not tell where it was built.
  const flags = JSON.stringify([`--remap-path-prefix=${process.env.CARGO_HOME ?? homedir()}=`])
  run('cargo', [
    'rustc',
    `--package=${crate}`,
    ...(features ? ['--no-default-features', `--features=${features}`] : []),
    '--release',
    '--lib',
    `--target=${WASM}`,
    `--config=target.${WASM}.rustflags=${flags}`,
    // With the rlib beside it, cargo would skip link-time optimisation.
    '--crate-type=cdylib',
    '--',
    // A path of our own, since checkouts that share a target folder overwrite each other's output there.
    `--emit=link=${raw}`,
  ])
  const options = ['--target=web', '--omit-default-module-path', '--remove-producers-section']
  run('wasm-bindgen', [raw, ...options, '--out-name=glue', `--out-dir=${folder}`])
  renameSync(join(folder, 'glue_bg.wasm'), join(folder, 'mortise.wasm'))
  for (const file of ['raw.wasm', 'glue_bg.wasm.d.ts']) rmSync(join(folder, file))

  // The glue makes its codecs on import, which would throw where the globals are missing.
  edit(join(folder, 'glue.js'), (text) => `import { TextDecoder, TextEncoder } from '../text.js'\n${text}`)
  // The package has a loader of its own, and a bundler cannot drop the glue's while that is exported.
  edit(join(folder, 'glue.js'), (text) => text.replace(', __wbg_init as default', ''))
  edit(join(folder, 'glue.d.ts'), (text) => text.replace(/\/\*\*(?:\n \*.*)*\nexport default .*/, ''))
  // Naming Symbol.dispose would oblige every host to compile with the esnext library.
  edit(join(folder, 'glue.d.ts'), (text) => text.replaceAll('[Symbol.dispose](): void;', ''))
}

function edit(file, change) {
  writeFileSync(file, change(readFileSync(file, 'utf8')))
}

function optimise(crate, plain, folder) {
  say(`Optimising ${crate}`)
  cpSync(plain, folder, { recursive: true })
  const [wasm, wat, glue] = ['mortise.wasm', 'mortise.wat', 'glue.js'].map((file) => join(folder, file))
  runBin('wasm-dis', [wasm, '-o', wat])
  const text = dropMessages(trapOnPanic(readFileSync(wat, 'utf8')))
  const shrunk = numberNames(text, readFileSync(glue, 'utf8'))
  writeFileSync(wat, shrunk.text)
  writeFileSync(glue, dropEnumNames(shrunk.glue))
  // Cargo has already optimised for size, and after that -O3 gzips no larger than -Oz.
  runBin('wasm-opt', [wat, ...FEATURES, '-O3', '--strip-debug', '--strip-target-features', '-o', wasm])
  rmSync(wat)
}
