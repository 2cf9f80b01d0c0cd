import { execFile } from 'node:child_process'
import { createHash } from 'node:crypto'
import { existsSync } from 'node:fs'
import { mkdir, mkdtemp, readFile, rename, rm } from 'node:fs/promises'
import { join } from 'node:path'
import { promisify } from 'node:util'
import { cacheFolder } from '../../support/executable.js'

const run = promisify(execFile)

const MEMBER = 'package/src/app/plugin/bundle.js'
const SHA256 = '6ebf1387e8baac69d3f6e4e902c64da255f6603ee3067894817080e7570ca0d6'
const cached = join(cacheFolder, 'remix-ide-0.7.7-plugin-client.js')

async function download() {
  await mkdir(cacheFolder, { recursive: true })
  const cwd = await mkdtemp(join(cacheFolder, 'download-'))
  try {
    await run('npm', ['pack', 'remix-ide@0.7.7', '--silent'], { cwd })
    await run('tar', ['-xzf', 'remix-ide-0.7.7.tgz', MEMBER], { cwd })
    await rename(join(cwd, MEMBER), cached)
  } finally {
    await rm(cwd, { recursive: true })
  }
}

/** The real 2018 client. It was published only inside remix-ide, which can no longer be installed. */
export async function client2018() {
  if (!existsSync(cached)) await download()
  const source = await readFile(cached)
  if (createHash('sha256').update(source).digest('hex') !== SHA256) {
    throw new Error(`${cached} is not the client of remix-ide 0.7.7. Delete it and run the tests again.`)
  }
  return source
}
