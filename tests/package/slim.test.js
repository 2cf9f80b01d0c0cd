import assert from 'node:assert/strict'
import { readFileSync } from 'node:fs'
import { after, test } from 'node:test'
import { bundleSource, serve } from '../support/index.js'

const wasmUrl = new URL(import.meta.resolve('mortise-engine/mortise.wasm'))
const bytes = readFileSync(wasmUrl)
const server = await serve({
  '/mortise.wasm': bytes,
  '/untyped.bin': bytes,
  '/index.html': '<!doctype html>',
})
after(() => server.close())

const bundled = await bundleSource(`export * from 'mortise-engine/slim'`)
let copies = 0

/** A copy of the entry point that has not started, in a realm where no other copy has. */
function freshSlim() {
  for (const key of Object.getOwnPropertySymbols(globalThis)) {
    if (key.description?.startsWith('mortise.')) delete globalThis[key]
  }
  return anotherCopy()
}

function anotherCopy() {
  return import(`data:text/javascript,${encodeURIComponent(`${bundled}// ${copies++}`)}`)
}

const assertStarted = ({ Engine }) => assert.deepEqual(new Engine().snapshot().plugins, [])

const sources = {
  'a URL as text': () => `${server.origin}/mortise.wasm`,
  'a URL whose server does not know the type of wasm': () => new URL('/untyped.bin', server.origin),
  'a promise of a Response': () => fetch(`${server.origin}/mortise.wasm`),
  'a Buffer': () => bytes,
  'an ArrayBuffer': () => new Uint8Array(bytes).buffer,
  'a compiled module': () => new WebAssembly.Module(bytes),
}

for (const [name, source] of Object.entries(sources)) {
  test(`init starts from ${name}`, async () => {
    const slim = await freshSlim()
    await slim.init(source())
    assertStarted(slim)
  })
}

test('an engine made before init says to await init', async () => {
  const { Engine } = await freshSlim()
  assert.throws(() => new Engine(), /await init\(url\)/)
})

test('a failed init names its cause, and can be tried again', async () => {
  const slim = await freshSlim()
  await assert.rejects(slim.init(), /init takes the URL of mortise.wasm/)
  await assert.rejects(slim.init(`${server.origin}/missing.wasm`), /missing.wasm answered with status 404/)
  await assert.rejects(slim.init(`${server.origin}/index.html`), /index.html is an HTML page/)
  await assert.rejects(slim.init(wasmUrl), /cannot fetch file:.*read the file and pass its bytes/)
  await assert.rejects(slim.init(bytes.subarray(0, 1000)), /cannot start its WebAssembly kernel/)
  await assert.rejects(
    slim.init(new Uint8Array([0, 0x61, 0x73, 0x6d, 1, 0, 0, 0])),
    /not the mortise.wasm of this version/,
  )
  await slim.init(bytes)
  assertStarted(slim)
})

test('a second init leaves running engines alone', async () => {
  const { Engine, init, PluginManager } = await freshSlim()
  const late = init(`${server.origin}/mortise.wasm`)
  await init(bytes)
  const engine = new Engine()
  engine.register(new PluginManager())
  await late
  await init(bytes)
  assert.deepEqual(
    engine.snapshot().plugins.map(({ name }) => name),
    ['manager'],
  )
})

test('a second copy needs no init once the first has started', async () => {
  await (await freshSlim()).init(bytes)
  assertStarted(await anotherCopy())
})
