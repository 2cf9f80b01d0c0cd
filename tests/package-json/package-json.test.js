import assert from 'node:assert/strict'
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { dirname, join, relative } from 'node:path'
import { after, describe, test } from 'node:test'
import { pathToFileURL } from 'node:url'
import * as theirs from '@typhonjs-utils/package-json'
import * as theirPlugin from '@typhonjs-utils/package-json/plugin'
import { Eventbus } from 'mortise-engine/eventbus'
import * as ours from 'mortise-engine/package-json'
import * as ourPlugin from 'mortise-engine/package-json/plugin'
import { assertSame } from '../eventbus/differential.js'

const root = mkdtempSync(join(tmpdir(), 'mortise-package-json-'))
after(() => rmSync(root, { recursive: true }))

/** Writes a file under the root, and returns its directory. */
function write(path, contents) {
  mkdirSync(dirname(join(root, path)), { recursive: true })
  writeFileSync(join(root, path), contents)
  return dirname(join(root, path))
}

const top = { name: 'top', version: '1.0.0', type: 'module', description: 'Zoë’s tools', bugs: { url: 'u' } }
const text = JSON.stringify(top, null, 2)
write('package.json', text)
const inner = write('in ner#1/package.json', '{ "name": "inner" }')
const deep = write('in ner#1/a/b/file.js', '')
const broken = [
  write('cut/package.json', '{ "name": '),
  write('empty/package.json', ''),
  dirname(write('folder/package.json/x', '')),
]
const queries = ['getPackage', 'getPackageAndFormat', 'getPackageType', 'getPackageWithPath']

describe('as in @typhonjs-utils/package-json', () => {
  const same = (title, scenario) => test(title, () => assertSame(scenario, ours, theirs))
  const askAll = (library, query) => queries.map((name) => library[name](query))

  same('the exports', (library) => Object.keys(library))

  same('every kind of start, base and callback', (library, note) => {
    const paths = [
      root,
      inner,
      deep,
      `${deep}/`,
      join(deep, 'file.js'),
      join(deep, 'absent.js'),
      join(deep, 'no/such'),
      ...broken,
    ]
    const starts = paths.flatMap((path) => [
      path,
      relative('.', path),
      pathToFileURL(path),
      pathToFileURL(path).href,
    ])
    const callbacks = [
      undefined,
      (data) => note(data),
      ({ packageObj }) => packageObj.name === 'top',
      () => 1,
    ]
    for (const filepath of [...starts, '', 'a bad path']) {
      for (const basepath of [
        undefined,
        root,
        pathToFileURL(inner),
        join(deep, 'file.js'),
        broken[0],
        'no/such/base',
      ]) {
        for (const callback of callbacks)
          note(String(filepath), askAll(library, { filepath, basepath, callback }))
      }
    }
  })

  same('wrong queries and a callback that throws', (library) => {
    const web = new URL('https://localhost/a')
    const wrong = [undefined, 'text', [], {}, { filepath: 1 }, { filepath: web }, { filepath: web.href }]
    const extras = [
      { basepath: null },
      { basepath: web },
      { callback: null },
      { callback: () => JSON.parse('{') },
    ]
    return [...wrong, ...extras.map((extra) => ({ filepath: deep, ...extra }))].map((query) =>
      askAll(library, query),
    )
  })

  same('formatPackage, with each field present, absent and of another type', ({ formatPackage }, note) => {
    const full = {
      ...top,
      homepage: 'h',
      license: 'MIT',
      repository: { url: 'r' },
      bugs: { url: 'u', email: 'e' },
    }
    for (const field of Object.keys(full)) {
      for (const value of [undefined, '', 'text', 3, {}, { url: 'url' }, { email: 'email' }, { url: 3 }]) {
        note(field, value, formatPackage({ ...full, [field]: value }), formatPackage({ [field]: value }))
      }
    }
    return [undefined, 3, 'text', [], full].map(formatPackage)
  })

  test('the five events', () =>
    assertSame(
      (plugin) => {
        const eventbus = new Eventbus()
        plugin.onPluginLoad({ eventbus })
        const query = { name: 'given', filepath: deep }
        return [...eventbus.keysWithOptions()].map((event) => [event, eventbus.triggerSync(event[0], query)])
      },
      ourPlugin,
      theirPlugin,
    ))
})

const utf16 = Buffer.from(`\uFEFF${text}`, 'utf16le')
for (const [form, contents] of Object.entries({
  'a byte-order mark': `\uFEFF${text}`,
  'Windows line ends': `${text}\n`.replaceAll('\n', '\r\n'),
  'UTF-16': utf16,
  'UTF-16 without a mark': utf16.subarray(2),
  'big-endian UTF-16': Buffer.from(utf16).swap16(),
})) {
  test(`a file with ${form} reads as a clean one`, () => {
    assert.deepEqual(ours.getPackage({ filepath: write(`${form}/package.json`, contents) }), top)
  })
}

test('a legacy code page is read as Node reads it, and UTF-32 is refused by name', () => {
  const read = (contents) => ours.getPackageWithPath({ filepath: write('odd/package.json', contents) })
  assert.deepEqual(read(Buffer.from('{ "author": "Zoë" }', 'latin1')).packageObj, { author: 'Zo\ufffd' })
  assert.match(read('{\0\0\0}\0\0\0').error.message, /package\.json is neither UTF-8 nor UTF-16/)
})

test('JSON that is not an object is malformed, and ends the search', () => {
  for (const contents of ['null', '3', '[]']) {
    const query = { filepath: write('scalar/package.json', contents) }
    const { error, filepath, packageObj } = ours.getPackageWithPath(query)
    assert.equal(filepath, join(root, 'scalar', 'package.json'))
    assert.equal(error.message, `${filepath} does not hold a JSON object`)
    assert.deepEqual([packageObj, ours.getPackageType(query)], [undefined, 'commonjs'])
  }
})

test('null throws nowhere', () => {
  assert.equal(ours.getPackageWithPath(null).error.message, `'options' is not an object`)
  assert.equal(ours.formatPackage(null), undefined)
  assert.equal(ours.formatPackage({ name: 'a', bugs: null, repository: null }).formattedMessage, 'name: a')
})
