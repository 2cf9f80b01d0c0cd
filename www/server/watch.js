import { relative, sep } from 'node:path'
import { watch } from 'chokidar'

const SETTLE_MS = 80

/** Whether a path within the examples is no part of one: an editor's scratch file, or an installed package. */
export const isClutter = (path) => /(^|[\\/])([.#]|node_modules($|[\\/]))|~$/.test(path)

/**
 * Calls `changed` with an example's name once a burst of edits to it is over. Resolves, once no edit can be
 * missed, with the function that stops it. Node's own recursive watcher will not do: on Linux it loses a
 * file that has been replaced, which is how many editors save.
 */
export async function watchExamples(folder, changed) {
  const timers = new Map()
  const watcher = watch(folder, {
    ignoreInitial: true,
    followSymlinks: false,
    ignored: (path) => isClutter(relative(folder, path)),
  })
  watcher.on('error', (error) => console.error(`Edits to the examples may be missed. ${error.message}`))
  watcher.on('all', (_, path) => {
    const [name] = relative(folder, path).split(sep)
    clearTimeout(timers.get(name))
    timers.set(name, setTimeout(changed, SETTLE_MS, name).unref())
  })
  await new Promise((ready) => watcher.once('ready', ready))
  return () => watcher.close()
}
