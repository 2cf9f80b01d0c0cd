import { MAX_PATH_LENGTH } from '../../../files/paths.js'
import { decodeText } from '../../../files/text.js'

/** Stands for any path that cannot be imported. No file has it. */
const REFUSED = '/'

/** What a script's `import` reaches: the modules and JSON files of its own package. */
export class Imports {
  /** The paths that have been imported. */
  readonly loaded = new Set<string>()
  #refusal: unknown

  constructor(private readonly files: Map<string, Uint8Array>) {}

  /** The path that `specifier` means in the file `importer`. QuickJS would lose an error here, so `load` throws it. */
  resolve(importer: string, specifier: string): string {
    try {
      return this.#find(importer, specifier)
    } catch (refusal) {
      this.#refusal = refusal
      return REFUSED
    }
  }

  #find(importer: string, specifier: string): string {
    const refuse = (problem: string) =>
      new TypeError(`${importer} cannot import "${specifier.slice(0, MAX_PATH_LENGTH)}": ${problem}.`)
    if (specifier.length > MAX_PATH_LENGTH) throw refuse('the path is too long')
    if (!/^\.{0,2}\/(?!\/)/.test(specifier)) {
      throw refuse('a script imports only its own files, as in "./util.js", so bundle or copy a library')
    }
    const parts = specifier.startsWith('/') ? [] : importer.split('/').slice(0, -1)
    for (const part of specifier.normalize().split('/')) {
      if (part === '..' && parts.pop() === undefined) throw refuse('that is outside the package')
      if (!['', '.', '..'].includes(part)) parts.push(part)
    }
    const path = parts.join('/')
    if (this.files.has(path)) return path
    const near = ['.js', '.mjs', '.json', '/index.js'].find((ending) => this.files.has(path + ending))
    throw refuse(near ? `write "${specifier}${near}"` : `there is no .js, .mjs or .json file at ${path}`)
  }

  /** The source of a module whose path has been resolved. */
  load(path: string): string {
    if (path === REFUSED) throw this.#refusal
    this.loaded.add(path)
    const text = decodeText(this.files.get(path) ?? new Uint8Array(), path)
    return /\.json$/i.test(path) ? `export default JSON.parse(${JSON.stringify(text)})` : text
  }
}
