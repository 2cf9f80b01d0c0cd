import { existsSync, watch } from 'node:fs'
import { readdir, readFile, stat } from 'node:fs/promises'
import { join, relative, sep } from 'node:path'
import { pathToFileURL } from 'node:url'
import { zipSync } from 'fflate'
import { bundle } from './bundle.js'

const SETTLE_MS = 80
// What editors write beside the file that is being saved.
const SCRATCH_FILE = /(^|[\\/])[.#]|~$/

/** The example plugins: folders with a plugin.json or a mortise.yml, read afresh at every request. */
export class Examples {
  constructor(folder) {
    this.folder = folder
  }

  /** The name of each example and the bytes of its declaration, in base64. The workbench reads them. */
  async list() {
    const declarationOf = (name) => join(this.folder, name, 'plugin.json')
    const names = (await readdir(this.folder)).filter((name) => existsSync(declarationOf(name)))
    return Promise.all(
      names.map(async (name) => ({ name, declaration: await readFile(declarationOf(name), 'base64') })),
    )
  }

  /** The file at a URL's path, if there is one. Scripts and style sheets come with their imports. */
  async read(path) {
    const file = await this.#find(path)
    if (file) return /\.(js|ts|css)$/.test(file) ? bundle(file) : readFile(file)
  }

  /** The zip at a URL's path: `/name.zip` packs the folder `name`, if that has a mortise.yml. */
  async zip(path) {
    const name = path.slice(1, -'.zip'.length)
    if (!(await this.#find(`${name}/mortise.yml`))) return undefined
    const folder = join(this.folder, name)
    const files = {}
    for (const entry of await readdir(folder, { recursive: true, withFileTypes: true })) {
      const file = join(entry.parentPath, entry.name)
      if (entry.isFile()) files[relative(folder, file).replaceAll(sep, '/')] = await readFile(file)
    }
    return zipSync(files)
  }

  /** Hands a socket to the default export of the module at a URL's path, as that module now stands. */
  async connect(path, socket) {
    const file = await this.#find(path)
    if (!file) throw new Error(`No example has the file ${path}.`)
    const { default: accept } = await import(`${pathToFileURL(file)}?${(await stat(file)).mtimeMs}`)
    accept(socket)
  }

  /** Calls back with an example's name once a burst of edits to it is over. */
  watch(changed) {
    const timers = new Map()
    return watch(this.folder, { recursive: true }, (_, file) => {
      if (!file || SCRATCH_FILE.test(file)) return
      const [name] = file.split(sep)
      clearTimeout(timers.get(name))
      timers.set(name, setTimeout(changed, SETTLE_MS, name))
    })
  }

  async #find(path) {
    const file = join(this.folder, path)
    if (!file.startsWith(this.folder + sep)) return undefined
    return (await stat(file).catch(() => undefined))?.isFile() ? file : undefined
  }
}
