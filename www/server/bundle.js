import { fileURLToPath } from 'node:url'
import { build } from 'esbuild'

const root = fileURLToPath(new URL('../..', import.meta.url))

/** Bundles a script or a style sheet with all that it imports, and gives the text. */
export async function bundle(file) {
  const { outputFiles } = await build({
    entryPoints: [file],
    absWorkingDir: root,
    bundle: true,
    write: false,
    format: 'esm',
    target: 'es2022',
    loader: { '.woff2': 'dataurl' },
    // Also for `require`, which would otherwise get a UMD build that cannot be bundled.
    mainFields: ['browser', 'module', 'main'],
    logLevel: 'silent',
  })
  return outputFiles[0].text
}

/** Bundles the workbench, and gives its files by path. What it imports lazily stays a file of its own. */
export async function bundleWorkbench() {
  const { outputFiles } = await build({
    entryPoints: {
      main: 'www/src/main.ts',
      style: 'www/src/styles/index.css',
      'solc.worker': 'www/src/compiler/solc.worker.ts',
    },
    absWorkingDir: root,
    outdir: 'served',
    bundle: true,
    splitting: true,
    write: false,
    format: 'esm',
    target: 'es2022',
    sourcemap: true,
    loader: { '.woff2': 'file' },
    logLevel: 'silent',
  })
  return new Map(outputFiles.map(({ path, contents }) => [`/${path.split(/[\\/]/).at(-1)}`, contents]))
}
