// Writes pkg/sandbox/embedded/: the code that runs in QuickJS, a worker or a frame, and QuickJS itself.
// As plain modules they need no setting in a host's bundler. Their types are in pkg-template/sandbox/embedded/.
import { readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { gzipSync } from 'node:zlib'
import { root } from '../lib/shell.js'
import { exportTable } from './quickjs-table.js'

const EMBEDDED = 'pkg/sandbox/embedded'
const QUICKJS = join(root, 'node_modules/@jitl/quickjs-wasmfile-release-sync')

/** The sources that are shipped only inside those modules. */
export const BUNDLED = 'pkg-template/sandbox/bundled/'

const strings = (values) =>
  Object.entries(values)
    .map(([name, text]) => `export const ${name} = ${JSON.stringify(text)}\n`)
    .join('')

/** `esbuild` is transpile.js's wrapper. */
export async function embedSandbox(esbuild) {
  async function bundle(entry, options) {
    const { outputFiles } = await esbuild({
      entryPoints: [BUNDLED + entry],
      bundle: true,
      minify: true,
      format: 'iife',
      write: false,
      ...options,
    })
    return outputFiles[0].text
  }

  const bootOf = async (entry) => `(() => {${await bundle(entry, { globalName: 'part' })}return part.boot})()`
  const prelude = strings({ source: await bootOf('guest/index.ts'), web: await bootOf('web/index.ts') })
  const withQuickJS = {
    // The browser's glue serves Node too, since it is handed a compiled module and loads nothing.
    alias: {
      '@jitl/quickjs-wasmfile-release-sync/emscripten-module': join(
        QUICKJS,
        'dist/emscripten-module.browser.mjs',
      ),
    },
    define: { 'import.meta.url': '""' },
    plugins: [
      {
        name: 'prelude',
        setup(build) {
          build.onResolve({ filter: /embedded\/guest\.js$/ }, ({ path }) => ({ path, namespace: 'prelude' }))
          build.onLoad({ filter: /./, namespace: 'prelude' }, () => ({ contents: prelude }))
        },
      },
    ],
  }
  const wasm = gzipSync(exportTable(readFileSync(join(QUICKJS, 'dist/emscripten-module.wasm'))), { level: 9 })
  const notice = '/*! Contains QuickJS and quickjs-emscripten (MIT): see QUICKJS-LICENSE in this folder. */\n'
  const files = {
    'QUICKJS-LICENSE': readFileSync(join(QUICKJS, 'LICENSE')),
    'wasm.js': notice + strings({ gzipped: wasm.toString('base64') }),
    'machine.js': notice + (await bundle('machine/machine.ts', { ...withQuickJS, format: 'esm' })),
    'worker.js': notice + strings({ source: await bundle('machine/worker.ts', withQuickJS) }),
    'frame.js': strings({
      guard: await bundle('frame/guard.ts'),
      content: await bundle('frame/content.ts'),
      fetcher: await bundle('frame/fetcher.ts'),
    }),
  }
  for (const [name, text] of Object.entries(files)) writeFileSync(join(root, EMBEDDED, name), text)
  await esbuild({
    entryPoints: [`${EMBEDDED}/*.js`, `${EMBEDDED}/QUICKJS-LICENSE`],
    loader: { '': 'copy' },
    outbase: 'pkg',
    outdir: 'pkg/cjs',
    format: 'cjs',
    platform: 'node',
    minify: true,
  })
}
