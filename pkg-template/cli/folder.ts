// Which files of a folder make a package.
import { readdir, stat } from 'node:fs/promises'
import { join } from 'node:path'

const MANIFEST = /^mortise\.(ya?ml|json)$/i
/** Hidden files, dependencies, what Windows and macOS add, and the zips that `pack` has made before. */
const LEFT_OUT = /(^|\/)(\.[^/]*|node_modules|__MACOSX|Thumbs\.db|desktop\.ini)$|^[^/]*\.zip$/i
const MAX_UNPACKED = 50 * 1024 * 1024

async function walk(folder: string, prefix = ''): Promise<string[]> {
  const paths: string[] = []
  for (const entry of await readdir(join(folder, prefix), { withFileTypes: true })) {
    const path = prefix + entry.name
    if (LEFT_OUT.test(path)) continue
    if (entry.isDirectory()) paths.push(...(await walk(folder, `${path}/`)))
    else if (entry.isFile()) paths.push(path)
    else
      throw new Error(`${join(folder, path)} is a link or a special file. A package holds only plain files.`)
  }
  return paths
}

async function checkManifestIn(folder: string): Promise<void> {
  const hasManifest = async (path: string) => (await readdir(path)).some((name) => MANIFEST.test(name))
  if (await hasManifest(folder)) return
  const inner = join(folder, 'plugin')
  const advice = (await hasManifest(inner).catch(() => false))
    ? `Is the folder ${inner} meant?`
    : 'Only a sandboxed script is a package; a frame or a worker is served from its address.'
  throw new Error(`The folder ${folder} has no mortise.yml. ${advice}`)
}

/** Whether a path is a folder. It is an error if nothing is there. */
export async function isFolder(path: string): Promise<boolean> {
  const found = await stat(path).catch((error) => {
    throw error.code === 'ENOENT' ? new Error(`${path} does not exist.`) : error
  })
  return found.isDirectory()
}

/** The paths of the package's files, with forward slashes, in an order that is the same on every machine. */
export async function listPackage(folder: string): Promise<string[]> {
  if (!(await isFolder(folder))) throw new Error(`${folder} is not a folder.`)
  await checkManifestIn(folder)
  const paths = await walk(folder)
  const sizes = await Promise.all(paths.map(async (path) => (await stat(join(folder, path))).size))
  if (sizes.reduce((sum, size) => sum + size, 0) > MAX_UNPACKED) {
    const largest = paths[sizes.indexOf(sizes.reduce((most, size) => Math.max(most, size)))]
    throw new Error(`The files of ${folder} take more than a package's 50 MiB. The largest is ${largest}.`)
  }
  return paths.toSorted()
}
