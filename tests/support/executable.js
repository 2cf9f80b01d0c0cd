import { existsSync } from 'node:fs'
import { homedir } from 'node:os'
import { delimiter, join } from 'node:path'

/** The folder outside the checkout where tools and downloads are kept. */
export const cacheFolder = join(homedir(), '.cache', 'mortise')

/** The program that the environment variable `setting` names, or else the first of `names` that is installed. */
export function findExecutable(setting, names) {
  if (process.env[setting]) return process.env[setting]
  const folders = [...process.env.PATH.split(delimiter), join(cacheFolder, 'tools', 'bin')]
  const found = names.flatMap((name) => folders.map((folder) => join(folder, name))).find(existsSync)
  if (!found) throw new Error(`Cannot find ${names[0]}. Put it on PATH, or set ${setting} to its path.`)
  return found
}
