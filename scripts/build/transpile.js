// The TypeScript half of the build: pkg-template/ to pkg/ and pkg/cjs/, file by file.
import { cpSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { readJson } from '../lib/dependencies.js'
import { filesUnder, root, runBin, ScriptError } from '../lib/shell.js'
import { BUNDLED, embedSandbox } from './sandbox.js'

const isCode = (file) => /\.[jt]s$/.test(file) && !file.endsWith('.d.ts')
const isCommonJs = (file) => /\.(cjs|d\.cts)$/.test(file)

/** Writes the ES modules, and CommonJS for what the entry points with a `require` condition reach. */
export async function transpile() {
  const files = filesUnder('pkg-template').filter((file) => !file.startsWith(BUNDLED))
  await esbuild({ entryPoints: files.filter(isCode), outdir: 'pkg', format: 'esm' })
  for (const file of files.filter((name) => !isCode(name))) {
    cpSync(join(root, file), join(root, file.replace('pkg-template', 'pkg')))
  }
  await embedSandbox(esbuild)

  const required = Object.values(readJson('package.json').exports)
    .filter((target) => target.require)
    .map((target) => target.default.replace('./pkg', 'pkg-template').replace(/js$/, 'ts'))
  const { metafile } = await esbuild({
    entryPoints: required,
    outdir: 'pkg/cjs',
    format: 'esm',
    bundle: true,
    packages: 'external',
    external: ['./pkg-template/sandbox/embedded/*'],
    platform: 'node',
    ignoreAnnotations: true,
    metafile: true,
    write: false,
  })
  await esbuild({
    entryPoints: Object.keys(metafile.inputs).filter(isCode),
    outdir: 'pkg/cjs',
    format: 'cjs',
    // For Node's sake esbuild then lists the export names, so that they can be imported.
    platform: 'node',
    logOverride: { 'empty-import-meta': 'error' },
  })
  for (const file of files.filter(isCommonJs)) {
    cpSync(join(root, file), join(root, file.replace('pkg-template', 'pkg/cjs')))
  }
  writeFileSync(join(root, 'pkg/cjs/package.json'), '{ "type": "commonjs" }\n')
}

/** Writes the declarations beside both copies. Checking the types is left to `npm run lint`. */
export function declare() {
  runBin('tsc', ['--emitDeclarationOnly', '--noCheck', '--outDir', 'pkg'])
  for (const file of filesUnder('pkg').filter((name) => name.endsWith('.d.ts'))) {
    cpSync(join(root, file), join(root, file.replace('pkg', 'pkg/cjs')))
  }
}

async function esbuild(options) {
  // Not a static import: on a fresh clone this file is loaded before the dependencies are installed.
  const { build } = await import('esbuild')
  return build({ absWorkingDir: root, outbase: 'pkg-template', target: 'es2022', ...options }).catch(() => {
    throw new ScriptError('pkg-template/ does not compile; the errors are above.')
  })
}
