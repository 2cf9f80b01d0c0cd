import assert from 'node:assert/strict'
import { execFile } from 'node:child_process'
import { promisify } from 'node:util'

/** Runs `example.mjs` of a folder, and compares its output with the example's `prints`, if it has any. */
export async function runInNode(folder, { prints }) {
  const options = { cwd: folder, timeout: 60_000, env: { ...process.env, FORCE_COLOR: '0' } }
  const { stdout } = await promisify(execFile)(process.execPath, ['example.mjs'], options).catch((error) => {
    throw new Error(error.killed ? 'The example did not exit by itself.' : error.stderr || error.message)
  })
  if (prints.length > 0) assert.deepEqual(stdout.trimEnd().split('\n'), prints)
}
