import { cpSync, mkdirSync, readdirSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { ensureDependencies } from '../lib/dependencies.js'
import { root, run } from '../lib/shell.js'
import { inlineSource } from './inline.js'
import { stamp } from './stamp.js'
import { declare, transpile } from './transpile.js'
import { buildWasm, CONTRIBUTE, KERNEL, STORE } from './wasm.js'

/** Builds pkg/. A quick build has no declarations, and skips wasm-opt unless its result is cached. */
export async function buildPackage({ quick = false } = {}) {
  ensureDependencies()
  const kernel = await buildWasm(KERNEL, { quick })
  const store = await buildWasm(STORE, { quick })
  const contribute = await buildWasm(CONTRIBUTE, { quick })
  const { name, bytes } = stamp(readFileSync(join(kernel, 'mortise.wasm')))
  const generated = empty('pkg-template/wasm/generated')
  for (const file of ['glue.js', 'glue.d.ts']) {
    cpSync(join(kernel, file), join(generated, file))
    cpSync(join(store, file), join(generated, `store-${file}`))
    cpSync(join(contribute, file), join(generated, `contribute-${file}`))
  }
  writeFileSync(join(generated, 'stamp.ts'), `export const stamp = '${name}'\n`)
  writeFileSync(join(generated, 'bytes.ts'), inlineSource(bytes))
  writeFileSync(join(generated, 'store-bytes.ts'), inlineSource(readFileSync(join(store, 'mortise.wasm'))))
  writeFileSync(
    join(generated, 'contribute-bytes.ts'),
    inlineSource(readFileSync(join(contribute, 'mortise.wasm'))),
  )

  writeFileSync(join(empty('pkg'), 'mortise.wasm'), bytes)
  await transpile()
  if (!quick) declare()
}

/** Packs .build/mortise-engine.tgz and unpacks it where the tests find it, so that they see what users get. */
export function packForTests() {
  const folder = empty('.build/pack')
  run('npm', ['pack', '--ignore-scripts', '--loglevel=error', `--pack-destination=${folder}`], {
    // npm 10 runs `prepare` in spite of --ignore-scripts.
    env: { ...process.env, MORTISE_BUILT: '1' },
    stdio: ['ignore', 'ignore', 'inherit'],
  })
  const tarball = join(root, '.build/mortise-engine.tgz')
  renameSync(join(folder, readdirSync(folder)[0]), tarball)
  run('tar', ['-xzf', tarball, '--strip-components=1', '-C', empty('tests/node_modules/mortise-engine')])
}

function empty(path) {
  const folder = join(root, path)
  rmSync(folder, { recursive: true, force: true })
  mkdirSync(folder, { recursive: true })
  return folder
}
