import { fileURLToPath } from 'node:url'
import { build } from 'esbuild'

// From here `mortise-engine` resolves to the unpacked tarball, and the peers to the root's node_modules.
const testsFolder = fileURLToPath(new URL('..', import.meta.url))

async function compile(options) {
  const { outputFiles } = await build({
    bundle: true,
    write: false,
    format: 'esm',
    logLevel: 'silent',
    nodePaths: [`${testsFolder}node_modules`],
    ...options,
  })
  return outputFiles[0].text
}

/** Bundles a file (a path or a `file:` URL) as an ES module. Classic workers need `{ format: 'iife' }`. */
export function bundle(entry, options) {
  return compile({ entryPoints: [entry instanceof URL ? fileURLToPath(entry) : entry], ...options })
}

/** Like `bundle`, for source text. */
export function bundleSource(contents, options) {
  return compile({ stdin: { contents, resolveDir: testsFolder }, ...options })
}
