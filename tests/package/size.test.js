import assert from 'node:assert/strict'
import { readFileSync } from 'node:fs'
import { test } from 'node:test'
import { fileURLToPath } from 'node:url'
import { gzipSync } from 'node:zlib'
import { build } from 'esbuild'

const HOST = 'Engine, PluginManager, Plugin, IframePlugin, WebWorkerPlugin'

const gzipped = (bytes) => gzipSync(bytes, { level: 9 }).length

/** Bundles the named imports. Gives the size, minified and gzipped, and the files that had to be read. */
async function measure(names, entry) {
  const { outputFiles, metafile } = await build({
    stdin: {
      contents: `export { ${names} } from '${entry}'`,
      resolveDir: fileURLToPath(new URL('.', import.meta.url)),
    },
    bundle: true,
    minify: true,
    format: 'esm',
    metafile: true,
    write: false,
  })
  const files = Object.keys(metafile.inputs)
    .filter((file) => file !== '<stdin>')
    .map((file) => file.replace(/.*mortise-engine\/pkg\//, ''))
  return { size: gzipped(outputFiles[0].contents), files }
}

const outside = (files, folders) => files.filter((file) => !folders.includes(file.split('/')[0]))

test('the client is at most 6.2 kB, with no wasm and no dependency', async (t) => {
  const { size, files } = await measure('PluginClient, createClient', 'mortise-engine/client')
  t.diagnostic(`client: ${size} bytes`)
  assert.ok(size <= 6200, `${size} bytes`)
  assert.deepEqual(outside(files, ['client', 'common', 'wire']), [])
})

test('the event bus is at most 3 kB, with no wasm and nothing of the host', async (t) => {
  const { size, files } = await measure('Eventbus', 'mortise-engine/eventbus')
  t.diagnostic(`Eventbus: ${size} bytes`)
  assert.ok(size <= 3000, `${size} bytes`)
  assert.deepEqual(outside(files, ['common', 'eventbus']), [])
})

test('a host is at most 80.5 kB with its wasm, and reads nothing of the optional entry points', async (t) => {
  const { size, files } = await measure(HOST, 'mortise-engine')
  t.diagnostic(`host: ${size} bytes`)
  assert.ok(size <= 80_500, `${size} bytes`)
  assert.ok(files.includes('wasm/generated/bytes.js'))
  assert.ok(!files.includes('wasm/generated/store-bytes.js'))
  assert.ok(!files.includes('wasm/generated/contribute-bytes.js'))
  assert.deepEqual(outside(files, ['index.js', 'common', 'dom', 'host', 'wasm', 'wire']), [])
})

test('/slim leaves the wasm out, and inlining costs under a tenth more than the file', async (t) => {
  const [inlined, slim] = [
    await measure(HOST, 'mortise-engine'),
    await measure(`${HOST}, init`, 'mortise-engine/slim'),
  ]
  const wasm = gzipped(readFileSync(new URL(import.meta.resolve('mortise-engine/mortise.wasm'))))
  t.diagnostic(`slim: ${slim.size} bytes, and mortise.wasm: ${wasm} bytes`)
  assert.ok(!slim.files.includes('wasm/generated/bytes.js'))
  assert.ok(inlined.size - slim.size < wasm * 1.1, `${inlined.size - slim.size} bytes for ${wasm}`)
})
