import assert from 'node:assert/strict'
import { mkdirSync, readdirSync, readFileSync, symlinkSync, utimesSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { test } from 'node:test'
import { unzipSync } from 'fflate'
import { manifest, Project } from '../package/project.js'
import { mortise } from './support.js'

const MANIFEST = 'id: sums\nversion: 1.0\n'

function folderWith(t, files = {}) {
  const project = new Project()
  t.after(() => project.remove())
  for (const [path, text] of Object.entries(files)) {
    mkdirSync(dirname(join(project.folder, path)), { recursive: true })
    project.write(path, text)
  }
  return project
}

async function assertFails(running, code, ...patterns) {
  const result = await running
  assert.deepEqual([result.code, result.stdout], [code, ''], result.stderr)
  for (const pattern of patterns) assert.match(result.stderr, pattern)
}

test('it explains itself, and gives its version', async (t) => {
  const project = folderWith(t)
  assert.match((await mortise(project, ['--help'])).stdout, /new .*\n +check .*\n +pack /)
  assert.match((await mortise(project, ['pack', '-h'])).stdout, /--out/)
  assert.equal((await mortise(project, ['--version'])).stdout, `${manifest.version}\n`)
})

test('a wrong command line exits with 2 and the usage, and makes nothing', async (t) => {
  const project = folderWith(t)
  for (const [args, pattern] of [
    [['pak'], /"pack" meant/],
    [['new', 'sums'], /--template is missing/],
    [['new', 'sums', '--template', 'rust'], /no template "rust".*frame, worker, script/],
    [['new', '../sums', '--template', 'frame'], /cannot be a plugin's name/],
    [['check', 'a', 'b'], /"b" is one argument too many/],
    [['pack', '--out', 'main.js'], /ends in \.zip/],
  ]) {
    await assertFails(mortise(project, args), 2, pattern, /Usage: mortise/)
  }
  assert.deepEqual(readdirSync(project.folder), [])
})

test('new leaves a folder that exists as it is, and nothing behind when it fails', async (t) => {
  const project = folderWith(t, { 'sums/README.md': 'mine' })
  await assertFails(mortise(project, ['new', 'sums', '--template', 'worker']), 1, /exists already/)
  await assertFails(
    mortise(project, ['new', 'other', '--template', 'worker'], { PATH: '' }),
    1,
    /npm is needed/,
  )
  assert.deepEqual(readdirSync(project.folder, { recursive: true }), ['sums', 'sums/README.md'])
  assert.equal(readFileSync(join(project.folder, 'sums/README.md'), 'utf8'), 'mine')
})

test('check names a bad manifest, a missing one, and the line of a syntax error', async (t) => {
  const project = folderWith(t, {
    'plugin/mortise.yml': `${MANIFEST}permisions: []`,
    'syntax/mortise.yml': MANIFEST,
    'syntax/main.js': '\nlet total = ;',
  })
  await assertFails(mortise(project, ['check']), 1, /no mortise\.yml\. Is the folder plugin meant/)
  await assertFails(mortise(project, ['check', 'plugin']), 1, /"permisions" is not a known key/)
  await assertFails(mortise(project, ['check', 'syntax']), 1, /main\.js:2: SyntaxError/)
})

test('pack reports every fault of the contributions, as text, and writes nothing', async (t) => {
  const project = folderWith(t, {
    'mortise.yml': `${MANIFEST}contributes:
      commands: [{ command: add, title: Add }, { command: untitled }]
      "keybinding\\e": []`,
    'main.js': 'mortise.expose({ sum() {} })',
  })
  await assertFails(
    mortise(project, ['pack']),
    1,
    /commands\[1\]\.title is missing/,
    /"sums\.add" needs the method "add".*It exposes sum\./,
    /warning: contributes\.keybinding\\u001b .*"keybindings" meant/,
  )
  assert.deepEqual(readdirSync(project.folder).toSorted(), ['main.js', 'mortise.yml'])
})

test('pack gives the same bytes at any time and place, and leaves out what is not the plugin', async (t) => {
  const project = folderWith(t, {
    'mortise.yml': `${MANIFEST}requires: [files]\ncontributes: { snippets: [] }`,
    'main.js': `mortise.ui.show('<p>Sums</p>')`,
    'images/é.svg': '<svg/>',
    '.env': 'private',
    'node_modules/library/index.js': '',
  })
  const zip = () => readFileSync(join(project.folder, 'sums-1.0.zip'))
  const first = await mortise(project, ['pack', '--no-start'], { TZ: 'Asia/Tokyo' })
  const bytes = zip()
  assert.deepEqual(Object.keys(unzipSync(bytes)), ['images/é.svg', 'main.js', 'mortise.yml'])

  utimesSync(join(project.folder, 'main.js'), 1e9, 1e9)
  assert.equal((await mortise(project, ['pack'], { TZ: 'America/Lima' })).stdout, first.stdout)
  assert.deepEqual(zip(), bytes)
  assert.equal((await mortise(project, ['check', 'sums-1.0.zip'])).stdout, 'sums 1.0 has no problems.\n')
})

test("--no-start packs a script that needs its host's globals, but no link", async (t) => {
  const project = folderWith(t, { 'mortise.yml': MANIFEST, 'main.js': 'camera.zoom(2)' })
  await assertFails(mortise(project, ['pack']), 1, /camera/)
  assert.equal((await mortise(project, ['pack', '--no-start'])).code, 0)
  symlinkSync('main.js', join(project.folder, 'other.js'))
  await assertFails(mortise(project, ['pack', '--no-start']), 1, /other\.js is a link/)
})
