import { readdir, readFile, stat } from 'node:fs/promises'
import { join } from 'node:path'
import { pathToFileURL } from 'node:url'
import { zipSync } from 'fflate'
import { bundle } from './bundle.js'
import { findFile } from './folder.js'
import { isClutter } from './watch.js'

/** The example plugins: folders with a plugin.json or a mortise.yml, read afresh at every request. */
export class Examples {
  constructor(folder) {
    this.folder = folder
  }

  /** Each example's name with the bytes of its declaration in base64, and the names of the packages. */
  async list() {
    const listed = { examples: [], packages: [] }
    for (const name of await readdir(this.folder)) {
      const file = await findFile(this.folder, `${name}/plugin.json`)
      if (file) listed.examples.push({ name, declaration: await readFile(file, 'base64') })
      if (await findFile(this.folder, `${name}/mortise.yml`)) listed.packages.push(name)
    }
    return listed
  }

  /** The file at a URL's path, if there is one. Scripts and style sheets come with their imports. */
  async read(path) {
    const file = await findFile(this.folder, path)
    if (file) return /\.(js|ts|css)$/.test(file) ? bundle(file) : readFile(file)
  }

  /** The zip at a URL's path: `/name.zip` packs the folder `name`, if that has a mortise.yml. */
  async zip(path) {
    const name = path.slice(1, -'.zip'.length)
    if (!(await findFile(this.folder, `${name}/mortise.yml`))) return undefined
    const files = {}
    const pack = async (prefix) => {
      for (const entry of await readdir(join(this.folder, name, prefix), { withFileTypes: true })) {
        const inside = prefix + entry.name
        if (isClutter(inside)) continue
        const file = await findFile(this.folder, `${name}/${inside}`)
        if (file) files[inside] = await readFile(file)
        else if (entry.isDirectory()) await pack(`${inside}/`)
      }
    }
    await pack('')
    return zipSync(files)
  }

  /** Hands a socket to the default export of the module at a URL's path, as that module now stands. */
  async connect(path, socket) {
    const file = await findFile(this.folder, path)
    if (!file) throw new Error(`No example has the file ${path}.`)
    const { default: accept } = await import(`${pathToFileURL(file)}?${(await stat(file)).mtimeMs}`)
    accept(socket)
  }
}
