// Holds the direction of imports in pkg-template, types included.
import assert from 'node:assert/strict'
import { readdirSync, readFileSync } from 'node:fs'
import { posix } from 'node:path'
import { test } from 'node:test'
import ts from 'typescript'

const root = new URL('../../pkg-template/', import.meta.url)
const files = readdirSync(root, { recursive: true }).filter(
  (file) => file.endsWith('.ts') && !file.includes('generated'),
)

function importsOf(file) {
  const { importedFiles } = ts.preProcessFile(readFileSync(new URL(file, root), 'utf8'))
  const own = importedFiles.map(({ fileName }) => fileName).filter((path) => path.startsWith('.'))
  return own.map((path) => posix.join(posix.dirname(file), path).replace(/\.js$/, '.ts'))
}

const graph = new Map(files.map((file) => [file, importsOf(file)]))

/** What each folder may import besides itself. */
const layers = {
  common: [],
  dom: ['common'],
  wire: ['common'],
  wasm: ['common'],
  client: ['common', 'dom', 'wire'],
  eventbus: ['common'],
}
/** The host's folders, each of which may import those before it. */
const hostLayers = ['types', 'driver', 'records', 'runtime', 'remix', 'peer', 'api'].map(
  (name) => `host/${name}`,
)
for (const [index, folder] of hostLayers.entries()) {
  layers[folder] = ['common', 'dom', 'wire', 'wasm', ...hostLayers.slice(0, index)]
}

const isIn = (file, folder) => file.startsWith(`${folder}/`)
const edges = [...graph].flatMap(([from, imports]) => imports.map((to) => [from, to]))

test('each layer imports only those below it', () => {
  assert.ok(edges.length > files.length)
  for (const [folder, below] of Object.entries(layers)) {
    const upward = edges.filter(
      ([from, to]) => isIn(from, folder) && ![folder, ...below].some((each) => isIn(to, each)),
    )
    assert.deepEqual(upward, [])
  }
})

test('other folders reach the host through its two doors', () => {
  const doors = ['host/index.ts', 'host/internal.ts']
  assert.deepEqual(
    edges.filter(([from, to]) => !isIn(from, 'host') && isIn(to, 'host') && !doors.includes(to)),
    [],
  )
})

test('no file imports itself, by however long a way', () => {
  const cleared = new Set()
  function visit(file, way) {
    if (cleared.has(file)) return
    assert.ok(!way.includes(file), [...way.slice(way.indexOf(file)), file].join(' -> '))
    for (const next of graph.get(file) ?? []) visit(next, [...way, file])
    cleared.add(file)
  }
  for (const file of files) visit(file, [])
})
