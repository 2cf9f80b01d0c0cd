import { mkdirSync, mkdtempSync, realpathSync, rmSync, symlinkSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { dirname, join } from 'node:path'
import { root } from './pages.js'

/** A scratch tree in which `mortise-engine` is the unpacked tarball and the dev dependencies resolve too. */
export class Workspace {
  #top = realpathSync(mkdtempSync(join(tmpdir(), 'mortise-docs-')))
  #project = join(this.#top, 'project')

  constructor() {
    mkdirSync(this.#project)
    symlinkSync(join(root, 'node_modules'), join(this.#top, 'node_modules'))
    symlinkSync(join(root, 'tests/node_modules'), join(this.#project, 'node_modules'))
    writeFileSync(
      join(this.#project, 'package.json'),
      '{ "name": "example", "version": "1.0.0", "type": "module" }',
    )
  }

  /** A new folder that holds `files`, a map from name to text. */
  folder(files) {
    const folder = mkdtempSync(join(this.#project, 'example-'))
    for (const [name, text] of Object.entries(files)) {
      mkdirSync(dirname(join(folder, name)), { recursive: true })
      writeFileSync(join(folder, name), text)
    }
    return folder
  }

  remove() {
    rmSync(this.#top, { recursive: true, force: true })
  }
}
