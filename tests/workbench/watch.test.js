import assert from 'node:assert/strict'
import { cp, mkdir, mkdtemp, rename, rm, writeFile } from 'node:fs/promises'
import { existsSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { describe, test } from 'node:test'
import { watchExamples } from '../../www/server/watch.js'
import { until } from '../support/index.js'

/** Watches a new folder with one example. `reports` has what its file held each time that it was reported. */
async function watched(t) {
  const folder = await mkdtemp(join(tmpdir(), '.examples-'))
  const file = join(folder, 'mine/main.js')
  await mkdir(join(folder, 'mine'))
  await writeFile(file, '')
  const reports = []
  const stop = await watchExamples(folder, (name) =>
    reports.push(`${name}: ${existsSync(file) && readFileSync(file)}`),
  )
  t.after(() => stop().then(() => rm(folder, { recursive: true })))
  return { folder, file, reports }
}

const saves = {
  'in place': writeFile,
  'by rename': (file, text) => writeFile(`${file}~`, text).then(() => rename(`${file}~`, file)),
  'by delete and create': (file, text) => (rmSync(file), writeFileSync(file, text)),
  'by a copy over it': (file, text) => writeFile(`${file}~`, text).then(() => cp(`${file}~`, file)),
}

describe('the watcher of the examples', { concurrency: true }, () => {
  for (const [way, save] of Object.entries(saves)) {
    test(`reports each save ${way}, and a save in place after it`, async (t) => {
      const { file, reports } = await watched(t)
      for (const [step, write] of [save, save, writeFile].entries()) {
        await write(file, `text ${step}`)
        await until(() => reports.includes(`mine: text ${step}`))
      }
    })
  }

  test('passes over scratch files and installed packages', async (t) => {
    const { folder, file, reports } = await watched(t)
    for (const clutter of ['.main.js.swp', '#main.js#', 'main.js~'])
      await writeFile(join(folder, clutter), '')
    await mkdir(join(folder, 'node_modules/a'), { recursive: true })
    await writeFile(file, 'edited')
    await until(() => reports.includes('mine: edited'))
    assert.deepEqual(
      reports.filter((report) => !report.startsWith('mine:')),
      [],
    )
  })
})
