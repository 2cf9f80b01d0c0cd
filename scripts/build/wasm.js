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

/** The engine's module, which every host downloads. */
export const KERNEL = { crate: 'mortise', sources: 'src' }

/** The module behind `StorePlugin`. */
export const STORE = { crate: 'mortise-store', sources: 'src/store' }

/** The folder that holds glue.js, glue.d.ts and mortise.wasm for a crate's source as it is now. */
export async function buildWasm({ crate, sources }, { quick }) {
  const hash = createHash('sha256').update(readJson('node_modules/binaryen/package.json').version)
  for (const file of ['Cargo.toml', 'Cargo.lock', 'scripts/build/wasm.js', ...filesUnder(sources)]) {
    hash.update(`\0${file}\0`).update(readFileSync(join(root, file)))
  }
  const name = `${crate}-${hash.digest('hex').slice(0, 20)}`
  const optimised = findCached(`${name}-opt`)
  if (optimised) return optimised
  const plain = await cached(name, (folder) => compile(crate, folder))
  return quick ? plain : cached(`${name}-opt`, (folder) => optimise(crate, plain, folder))
}

function compile(crate, folder) {
  ensureRust()
  ensureBindgen()
  say(`Compiling ${crate}`)
  const raw = join(folder, 'raw.wasm')
  // Panic messages name source files, and the package should not tell where it was built.
  const flags = JSON.stringify([`--remap-path-prefix=${process.env.CARGO_HOME ?? homedir()}=`])
  run('cargo', [
    'rustc',
    `--package=${crate}`,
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
  // Naming Symbol.dispose would oblige every host to compile with the esnext library.
  edit(join(folder, 'glue.d.ts'), (text) => text.replaceAll('[Symbol.dispose](): void;', ''))
}

/** Latin-1 keeps every byte, so this serves for binary files too. */
function edit(file, change) {
  writeFileSync(file, change(readFileSync(file, 'latin1')), 'latin1')
}

function optimise(crate, plain, folder) {
  say(`Optimising ${crate}`)
  cpSync(plain, folder, { recursive: true })
  const wasm = join(folder, 'mortise.wasm')
  // Cargo has already optimised for size, and after that -O3 gzips no larger than -Oz.
  runBin('wasm-opt', [wasm, '-O3', '--strip-debug', '--strip-target-features', '-o', wasm])
  numberImports(wasm, join(folder, 'glue.js'))
}

/** Each import's name ends in a hash, which gzip cannot shrink. A number as long moves no byte of the wasm. */
function numberImports(wasm, glue) {
  const names = WebAssembly.Module.imports(new WebAssembly.Module(readFileSync(wasm))).map(({ name }) => name)
  const rename = (text) =>
    text.replace(/(__wb\w+?_)[\da-f]{16}/g, (name, stem) =>
      names.includes(name) ? stem + String(names.indexOf(name)).padStart(16, '0') : name,
    )
  for (const file of [wasm, glue]) edit(file, rename)
}
