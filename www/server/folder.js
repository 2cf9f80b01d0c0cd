import { realpath, stat } from 'node:fs/promises'
import { isAbsolute, join, relative, sep } from 'node:path'

/** Whether `file` is in `folder`, with no name on the way that starts with a dot. `..` is such a name. */
function isShown(folder, file) {
  const path = relative(folder, file)
  return !isAbsolute(path) && !path.split(sep).some((name) => name.startsWith('.'))
}

/** Where the file at `path` in `folder` really is, unless it is missing, a dot file, or behind a link that leads out. */
export async function findFile(folder, path) {
  const asked = join(folder, path)
  if (!isShown(folder, asked)) return undefined
  try {
    const file = await realpath(asked)
    return isShown(await realpath(folder), file) && (await stat(file)).isFile() ? file : undefined
  } catch {
    return undefined
  }
}
