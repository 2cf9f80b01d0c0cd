import { execFile } from 'node:child_process'
import { join } from 'node:path'
import { fileURLToPath } from 'node:url'
import { manifest } from '../package/project.js'

const installed = fileURLToPath(new URL('../node_modules/mortise-engine', import.meta.url))

/** Runs the packed command in a project's folder, and gives its exit code and what it printed. */
export function mortise(project, args, env = {}) {
  const options = { cwd: project.folder, env: { ...process.env, ...env } }
  return new Promise((resolve) => {
    execFile(
      process.execPath,
      [join(installed, manifest.bin.mortise), ...args],
      options,
      (error, stdout, stderr) => resolve({ code: error?.code ?? 0, stdout, stderr }),
    )
  })
}
