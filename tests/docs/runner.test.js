// The manual's checks are worth something only if a wrong example fails them.
import assert from 'node:assert/strict'
import { after, test } from 'node:test'
import { launch } from '../support/index.js'
import { compile } from './compile.js'
import { examplesOf } from './pages.js'
import { runInBrowser } from './run-browser.js'
import { runInNode } from './run-node.js'
import { Workspace } from './workspace.js'

const workspace = new Workspace()
after(() => workspace.remove())

const block = (info, code) => `\`\`\`${info}\n${code}\n\`\`\`\n\n`

test('a mark that would leave an example unchecked is refused, with its line', () => {
  assert.throws(() => examplesOf(`Text\n\n${block('js brwoser', '1')}`), /Line 3: unknown mark "brwoser"/)
  assert.throws(() => examplesOf(block('js continue', '1')), /no example to continue/)
  assert.throws(() => examplesOf(block('js fragment', '// prints: 1')), /not run/)
})

test('a Node example fails if it throws or prints something else', async () => {
  const run = (markdown) => {
    const [example] = examplesOf(markdown).runs
    return runInNode(workspace.folder({ 'example.mjs': example.code }), example)
  }
  await run(block('js', 'const a = 1') + block('js continue', 'console.log(a) // prints: 1'))
  await assert.rejects(run(block('js', 'console.log(2) // prints: 1')), assert.AssertionError)
  await assert.rejects(run(block('js', "throw new Error('broken')")), /broken/)
})

test('a browser example reaches its files, and fails if it throws or prints something else', async (t) => {
  const page = await launch()
  t.after(() => page.close())
  const run = (markdown) => {
    const { runs, files } = examplesOf(markdown)
    return runInBrowser(page, workspace, runs[0], files)
  }
  const host = `onmessage = ({ data }) => console.log(data) // prints: 127.0.0.1
    document.body.innerHTML = '<iframe src="https://plugins.example.com/frame.html"></iframe>'`
  const frame = `<script type="module">import { name } from './name.js'; parent.postMessage(name, '*')</script>`
  await run(
    block('js browser', host) +
      block('html file=frame.html', frame) +
      block('js file=name.js', 'export const name = location.hostname'),
  )
  await assert.rejects(run(block('js browser', 'console.log(2) // prints: 1')), assert.AssertionError)
  await assert.rejects(run(block('js browser', "throw new Error('broken')")), /broken/)
})

test('the compiler finds wrong types, syntax and imports, and lets a fragment use unknown names', () => {
  const { checks } = examplesOf(
    block('ts', "const a: number = 'text'") +
      block('js fragment', 'const = 1') +
      block('js fragment', "import { x } from 'mortise-engine/missing'") +
      block('js fragment', "import { y } from 'elsewhere'\nengine.register(y)"),
  )
  const failed = compile(workspace, checks).map((complaints) => complaints.length > 0)
  assert.deepEqual(failed, [true, true, true, false])
})
