// Where things are, and how the scripts run other programs.
import { spawnSync } from 'node:child_process'
import { existsSync, readdirSync } from 'node:fs'
import { homedir } from 'node:os'
import { delimiter, join } from 'node:path'
import { fileURLToPath } from 'node:url'

/** The checkout. */
export const root = fileURLToPath(new URL('../..', import.meta.url)).slice(0, -1)

/** Tools and finished wasm. It is outside the checkout so that a second clone builds neither again. */
export const cache = join(homedir(), '.cache', 'mortise')

/** A failure whose message says all that the user needs. */
export class ScriptError extends Error {}

process.on('uncaughtException', (error) => {
  console.error(error instanceof ScriptError ? `\n${error.message}` : error)
  process.exit(1)
})

/** Tells the user what happens next. It goes to stderr, as `npm pack --json` owns stdout. */
export function say(message) {
  console.error(`\n> ${message}`)
}

/** Runs a program in the checkout, showing its output. Throws if it fails. */
export function run(command, args, options) {
  const { status, signal, error } = spawnSync(command, args, { cwd: root, stdio: 'inherit', ...options })
  if (status === 0) return
  throw new ScriptError(
    `${[command, ...args.slice(0, 3)].join(' ')} failed: ${error?.message ?? signal ?? `exit ${status}`}`,
  )
}

/** What a program prints, or undefined if it is missing or fails. */
export function ask(command, args, options) {
  const { status, stdout } = spawnSync(command, args, { cwd: root, encoding: 'utf8', ...options })
  return status === 0 ? stdout.trim() : undefined
}

/** Runs a program of an npm dependency. */
export function runBin(name, args) {
  run(join(root, 'node_modules/.bin', name), args)
}

/** The full path of the first of these programs that is on PATH. */
export function which(...names) {
  const folders = process.env.PATH.split(delimiter)
  return names.flatMap((name) => folders.map((folder) => join(folder, name))).find(existsSync)
}

/** Puts a folder ahead of the others on PATH, for every program that is started from here on. */
export function preferFolder(folder) {
  process.env.PATH = folder + delimiter + process.env.PATH
}

/** The files under a folder of the checkout, relative to the checkout and sorted. */
export function filesUnder(folder) {
  if (!existsSync(join(root, folder))) return []
  return readdirSync(join(root, folder), { withFileTypes: true })
    .filter(({ name }) => name !== 'node_modules')
    .flatMap((entry) => {
      const path = `${folder}/${entry.name}`
      return entry.isDirectory() ? filesUnder(path) : [path]
    })
    .toSorted()
}

/** Runs every named step even if one fails, so that one run shows all that is wrong. */
export async function runSteps(steps) {
  const failed = []
  for (const [name, step] of Object.entries(steps)) {
    say(name)
    try {
      await step()
    } catch (error) {
      if (!(error instanceof ScriptError)) throw error
      console.error(error.message)
      failed.push(name)
    }
  }
  if (failed.length > 0) throw new ScriptError(`Failed: ${failed.join(', ')}`)
}
