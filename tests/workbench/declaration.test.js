import assert from 'node:assert/strict'
import { test } from 'node:test'
import { bundle } from '../support/index.js'

const source = await bundle(new URL('../../www/src/plugins/declaration.ts', import.meta.url))
const { readDeclaration } = await import(`data:text/javascript,${encodeURIComponent(source)}`)

const url = 'https://example.com/'
const plain = `{"title": "Ana’s café", "url": "${url}"}`
const read = (text, folder) => JSON.parse(JSON.stringify(readDeclaration(text, folder)))

const forms = {
  'a byte-order mark': `\ufeff${plain}`,
  'a trailing comma': plain.replace('}', ',}'),
  'curly quotes': `{“title”: “Ana’s café”, “url”: “${url}”}`,
  'no-break spaces': plain.replaceAll(' ', '\u00a0'),
  'a Markdown fence': `\`\`\`json\r\n${plain}\r\n\`\`\``,
  'bare keys, capitals and a comment': `{ Title: 'Ana’s café', URL: ' ${url} ' } // mine`,
  'UTF-8 bytes': Buffer.from(`\ufeff${plain}`),
  'UTF-16LE bytes': Buffer.from(`\ufeff${plain}`, 'utf16le'),
  'UTF-16BE bytes without a mark': Buffer.from(plain, 'utf16le').swap16(),
}
for (const [form, text] of Object.entries(forms)) {
  test(`a declaration with ${form} is read`, () => {
    const name = 'Ana’s café'
    assert.deepEqual(read(text), { name, displayName: name, url, connector: 'frame', protocol: '2018' })
  })
}

test('a profile keeps its permissions, and cannot choose its place or its powers', () => {
  const profile = { name: 'a', url: 'ws://example.com/', permissions: [] }
  const text = JSON.stringify({ ...profile, location: 'terminal', canActivate: ['editor'] })
  assert.deepEqual(read(text), { ...profile, connector: 'socket' })
})

test('an example is named after its folder, and its URL starts there', () => {
  assert.deepEqual(read('{"url": "server.js", "connector": "socket"}', { name: 'a', base: `${url}a/` }), {
    name: 'a',
    url: 'wss://example.com/a/server.js',
    connector: 'socket',
  })
})

const mistakes = [
  [' ', /is empty/],
  ['{"title": "a"\n "url": "b"}', /not JSON: .* line 2, column 2/],
  [`[${plain}]`, /one object/],
  ['{"title": "a"}', /no "url"/],
  [`{"url": "${url}"}`, /neither a "name" nor a "title"/],
  ['{"title": "a", "url": "localhost:3000"}', /starts with http/],
  [`{"title": ["a"], "url": "${url}"}`, /"title" must be text/],
  [`{"title": "a\\u0000", "url": "${url}"}`, /control character/],
  [`{"name": "a", "url": "${url}", "permissions": null}`, /"permissions" must be a list/],
  [`{"name": "a", "url": "${url}", "Permisions": []}`, /has "permisions". Did you mean "permissions"/],
  [`{"name": "a", "url": "${url}", "premissions": []}`, /has "premissions"/],
  [
    `{"name": "a", "url": "${url}", "connector": "thread"}`,
    /"frame", "worker", "socket" or "language-server"/,
  ],
  [`{"name": "a", "url": "${url}", "contributes": []}`, /"contributes" must be an object/],
  [Buffer.from(plain.replace('’', ''), 'latin1'), /Save it as UTF-8/],
]
for (const [text, message] of mistakes) {
  test(`a mistake is named: ${message.source}`, () => assert.throws(() => readDeclaration(text), message))
}
