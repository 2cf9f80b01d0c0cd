import assert from 'node:assert/strict'
import { createHash } from 'node:crypto'
import { describe, it } from 'node:test'
import { Uint8ArrayWriter, TextReader, ZipWriter } from '@zip.js/zip.js'
import { inspectPackage } from 'mortise-engine/sandbox'
import { zip } from './support.js'

const YAML = 'id: count\nname: Zähler\nversion: 1.10\npermissions:\n  - files.read\nnetwork: [Example.com]\n'
const MANIFEST = {
  format: 'mortise',
  id: 'count',
  name: 'Zähler',
  version: '1.10',
  permissions: ['files.read'],
  network: ['example.com'],
  scripts: ['main.js'],
  extensions: [],
}
const withManifest = (manifest, more) => zip({ 'mortise.yml': manifest, 'main.js': '', ...more })
const utf16 = (text) => Buffer.from(text, 'utf16le')

/** A zip whose last file's field at `offset` in the central directory, and in its own header, says `value`. */
function patched(bytes, offset, value) {
  const copy = Buffer.from(bytes)
  copy.writeUInt32LE(value, copy.lastIndexOf('PK\x01\x02') + offset)
  copy.writeUInt32LE(value, copy.lastIndexOf('PK\x03\x04') + offset - 2)
  return copy
}
const [CRC, SIZE] = [16, 24]

describe('a package is read the same', () => {
  const forms = {
    plainly: withManifest(YAML),
    'from a Blob': new Blob([withManifest(YAML)]),
    'without compression': zip({ 'mortise.yml': YAML, 'main.js': '' }, { level: 0 }),
    'as macOS zips a folder': zip({
      'My plugin/': '',
      'My plugin/mortise.yml': YAML,
      'My plugin/main.js': '',
      'My plugin/.DS_Store': 'x',
      '__MACOSX/mortise.yml': 'x',
      '__MACOSX/My plugin/._mortise.yml': 'x',
    }),
    'with backslashes': zip({ 'dist\\': '', 'dist\\Mortise.YAML': YAML, 'dist\\main.js': '' }),
    'with ./ in its paths': zip({ './mortise.yml': YAML, './main.js': '' }),
    'with a byte-order mark and CRLF': withManifest(`\ufeff${YAML.replaceAll('\n', '\r\n')}`),
    'with control characters round its name': withManifest(YAML.replace('Zähler', '"\\u202eZähler\\0"')),
    'with its format written as 1.0': withManifest(`${YAML}manifestVersion: 1.0`),
    'with CR line ends': withManifest(YAML.replaceAll('\n', '\r')),
    'in UTF-16': withManifest(utf16(`\ufeff${YAML}`)),
    'in big-endian UTF-16 without a mark': withManifest(utf16(YAML).swap16()),
    'as JSON': zip({
      'mortise.json':
        '{\n\t"id": "count", "name": "Zähler", "version": 1.10,\n\t"permissions": ["files.read"], "network": "example.com",\n}',
      'main.js': '',
    }),
  }
  for (const [form, source] of Object.entries(forms)) {
    it(form, async () => assert.deepEqual((await inspectPackage(source)).manifest, MANIFEST))
  }
})

it('file names in UTF-8 are read as such without the flag that macOS leaves out', async () => {
  const bytes = Buffer.from(zip({ 'mortise.yml': `${YAML}scripts: é.js`, 'e\u0301.js': '' }))
  bytes[bytes.lastIndexOf('PK\x01\x02') + 9] = bytes[bytes.lastIndexOf('PK\x03\x04') + 7] = 0
  assert.deepEqual((await inspectPackage(bytes)).manifest.scripts, ['é.js'])
})

it('anchors, aliases and merges are followed, and a number is text outside a default value', async () => {
  const manifest = `
id: &name a
version: 1
author: {{ template }}
common: &field { type: number, id: 1.50, defaultValue: 1.50 }
extensions:
  - id: *name
    name: &name first
    name: *name
    type: widget
    schema: { groups: [{ id: g, fields: [*field, { id: own, <<: [{ defaultValue: [2] }, *field] }] }] }`
  const { extensions } = (await inspectPackage(zip({ 'reearth.yml': manifest, 'a.js': '' }))).manifest
  const groups = [{ id: 'g', list: false, defaults: { '1.50': 1.5, own: [2] } }]
  assert.deepEqual(extensions, [{ id: 'a', name: 'first', type: 'widget', groups }])
})

describe('a package is refused, with the cause, for', () => {
  const big = withManifest(YAML, { 'big.bin': new Uint8Array(100_000) })
  const refusals = {
    'being no zip': [Buffer.from('<html>Not found</html>'), /not a zip/],
    'being empty': [new Uint8Array(0), /not a zip/],
    'being cut short': [withManifest(YAML).slice(0, -30), /cut short/],
    'being a path': ['plugin.zip', /must be a File/],
    'its size': [new Uint8Array(11 * 1024 * 1024), /takes 11 MiB.*10 MiB at most/],
    'its unpacked size': [patched(big, SIZE, 2e9), /unpack to more than 50 MiB/],
    'hiding its unpacked size': [patched(big, SIZE, 10), /big\.bin in the zip is damaged/],
    'a wrong checksum': [patched(big, CRC, 1), /big\.bin in the zip is damaged/],
    'too many files': [
      withManifest(YAML, Object.fromEntries(Array.from({ length: 2000 }, (_, n) => [`f${n}`, '']))),
      /more than 2000 files/,
    ],
    'a .. path': [withManifest(YAML, { 'a/../../x': '' }), /leads outside it: a\/\.\.\/\.\.\/x/],
    'a ..\\ path': [withManifest(YAML, { '..\\x': '' }), /leads outside/],
    'an absolute path': [withManifest(YAML, { 'C:\\x': '' }), /leads outside/],
    'one path twice': [withManifest(YAML, { './main.js': '' }), /main\.js twice/],
    'no manifest': [zip({ 'mortise.yml.txt': YAML }), /no mortise\.yml.*It has mortise\.yml\.txt/],
    'two manifests': [zip({ 'a/mortise.yml': YAML, 'b/mortise.yml': YAML }), /several manifests/],
    'a missing script': [
      zip({ 'mortise.yml': YAML, 'src/Main.js': '' }),
      /no script main\.js, but has src\/Main\.js/,
    ],
    'a legacy code page': [withManifest(Buffer.from(YAML, 'latin1')), /line 2\): save it as UTF-8/],
    'an empty manifest': [withManifest(''), /must hold "key: value" lines/],
    'tabs in YAML': [withManifest(YAML.replace('  -', '\t-')), /mortise\.yml, line 5: Tabs/],
    'a misspelt key': [withManifest(`${YAML}script: a.js`), /"script" is not a known key/],
    'no version': [withManifest('id: a'), /"version" is missing/],
    'a bad id': [withManifest('id: a.b\nversion: 1'), /"id" may hold only/],
    'a permission that is none': [withManifest(YAML.replace('.read', '')), /has "files", which is none of/],
    'a permission with a hidden character': [
      withManifest(YAML.replace('.read', '.\u200bread')),
      /may hold only/,
    ],
    'a permission read as a mapping': [
      withManifest(YAML.replace('files', 'on: files')),
      /no space after a colon/,
    ],
    'a domain that would add to the policy': [withManifest(YAML.replace('.com', '.com *')), /not a domain/],
    'a no-break space': [withManifest(YAML.replace(' ', '\u00a0')), /line 1.*id:<no-break space>count/],
    'a misspelt Re:Earth type': [
      zip({ 'reearth.yml': 'id: a\nversion: 1\nextensions: [{ id: w, type: Widget }]' }),
      /"extensions\[0\]\.type" is "Widget"/,
    ],
    'a Markdown fence': [withManifest(`\`\`\`yml\n${YAML}\`\`\``), /line 1: Remove the Markdown fence/],
    'a comment as in JavaScript': [withManifest(`// mine\n${YAML}`), /line 1: A comment starts with #/],
    'a key given twice': [withManifest(`${YAML}network: ['*']`), /line 7: Map keys must be unique/],
    'a second document': [withManifest(`${YAML}---\nnetwork: ['*']`), /line 7: A second document/],
    'a misspelt permissions': [
      withManifest(YAML.replace('permissions', 'permisions')),
      /"permisions" is not/,
    ],
    'an alias without an anchor': [withManifest(`${YAML}author: *.com`), /line 7: .* in quotes/],
    'an alias within its anchor': [withManifest(`${YAML}author: &a [*a]`), /line 7: A value contains itself/],
    'one script twice': [withManifest(`${YAML}scripts: [main.js, ./main.js]`), /has main\.js twice/],
    'a control character, which is written out': [
      withManifest(YAML, { 'é/../\x1b[2J': '' }),
      /\/\\u001b\[2J/,
    ],
    'a later format': [withManifest(`${YAML}manifestVersion: 2`), /update the application/],
  }
  for (const [reason, [source, message]] of Object.entries(refusals)) {
    it(reason, () => assert.rejects(inspectPackage(source), message))
  }

  it('any damaged byte that matters', async () => {
    const bytes = withManifest(YAML)
    for (let index = 0; index < bytes.length; index++) {
      await inspectPackage(bytes.with(index, bytes[index] ^ 0x81)).then(
        ({ manifest }) => assert.deepEqual(manifest, MANIFEST),
        (error) => assert.match(error.code, /^(INVALID_ARGUMENT|LIMIT_EXCEEDED)$/),
      )
    }
  })

  it('a password', async () => {
    const writer = new ZipWriter(new Uint8ArrayWriter(), { password: 'x', useWebWorkers: false })
    await writer.add('mortise.yml', new TextReader(YAML))
    await assert.rejects(inspectPackage(await writer.close()), /has a password/)
  })

  it('another SHA-256 than the pinned one', async () => {
    const bytes = withManifest(YAML)
    const sha256 = createHash('sha256').update(bytes).digest('hex')
    assert.equal((await inspectPackage(bytes, { sha256: sha256.toUpperCase() })).sha256, sha256)
    await assert.rejects(inspectPackage(big, { sha256 }), { code: 'DENIED', message: /not the expected/ })
    await assert.rejects(inspectPackage(bytes, { sha256: '' }), { code: 'DENIED' })
  })
})
