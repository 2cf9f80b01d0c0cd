import { existsSync } from 'node:fs'
import { readdir, readFile, stat } from 'node:fs/promises'
import { join, relative, sep } from 'node:path'
import { pathToFileURL } from 'node:url'
import { zipSync } from 'fflate'
import { bundle } from './bundle.js'
import { isClutter } from './watch.js'

/** The example plugins: folders with a plugin.json or a mortise.yml, read afresh at every request. */
export class Examples {
  constructor(folder) {
    this.folder = folder
  }

  /** Each example's name with the bytes of its declaration in base64, and the names of the packages. */
  async list() {
    const names = await readdir(this.folder)
    const having = (file) => names.filter((name) => existsSync(join(this.folder, name, file)))
    const read = (name) => readFile(join(this.folder, name, 'plugin.json'), 'base64')
    const examples = having('plugin.json').map(async (name) => ({ name, declaration: await read(name) }))
    return { examples: await Promise.all(examples), packages: having('mortise.yml') }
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
      const inside = relative(folder, file).replaceAll(sep, '/')
      if (entry.isFile() && !isClutter(inside)) files[inside] = await readFile(file)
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

  async #find(path) {
    const file = join(this.folder, path)
    if (!file.startsWith(this.folder + sep)) return undefined
    return (await stat(file).catch(() => undefined))?.isFile() ? file : undefined
  }
}
