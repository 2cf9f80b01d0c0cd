import assert from 'node:assert/strict'
import { after, describe, test } from 'node:test'
import { launch } from '../support/index.js'
import { compile } from './compile.js'
import { examplesOf, listPages, readPage } from './pages.js'
import { runInBrowser } from './run-browser.js'
import { runInNode } from './run-node.js'
import { Workspace } from './workspace.js'

const workspace = new Workspace()
const blocks = []
let browser
let complaints

after(async () => {
  await (await browser)?.close()
  workspace.remove()
})

// The reference's blocks are signatures, written by the generator.
for (const path of listPages().filter((page) => !page.startsWith('docs/api/'))) {
  describe(path, () => {
    const { runs, checks, files } = examplesOf(readPage(path))
    for (const run of runs) {
      test(`${path}:${run.line} runs in ${run.place}`, async () => {
        if (run.place === 'node')
          await runInNode(workspace.folder({ ...files, 'example.mjs': run.code }), run)
        else await runInBrowser(await (browser ??= launch()), workspace, run, files)
      })
    }
    for (const check of checks) {
      const index = blocks.push({ ...check, files }) - 1
      test(`${path}:${check.line} ${check.whole ? 'type-checks' : 'parses, and its imports exist'}`, () => {
        complaints ??= compile(workspace, blocks)
        assert.deepEqual(complaints[index], [])
      })
    }
  })
}
