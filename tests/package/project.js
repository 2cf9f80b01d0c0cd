// Empty folders outside the checkout, into which the package is installed as a user would install it.
import { execFile } from 'node:child_process'
import {
  cpSync,
  existsSync,
  mkdtempSync,
  readFileSync,
  realpathSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { fileURLToPath } from 'node:url'
import { promisify } from 'node:util'

const here = (path) => fileURLToPath(new URL(path, import.meta.url))

export const tarball = here('../../.build/mortise-engine.tgz')

/** The package's manifest, as it was packed. */
export const manifest = JSON.parse(readFileSync(here('../node_modules/mortise-engine/package.json'), 'utf8'))

/** What can be imported as code: `mortise-engine`, `mortise-engine/slim` and so on. */
export const entries = Object.keys(manifest.exports)
  .filter((path) => !/\.(json|wasm)$/.test(path))
  .map((path) => manifest.name + path.slice(1))

/** Those that need no optional peer. */
export const entriesWithoutPeers = entries.filter((entry) => entry !== 'mortise-engine/client/vue')

/** Those that a page can import. */
export const browserEntries = entries.filter((entry) => !/\/(node|package-json)\b/.test(entry))

/** The source of a module that exports each of these entry points as a namespace. */
export function exportAll(names) {
  return names.map((name, index) => `export * as entry${index} from '${name}'`).join('\n')
}

// A user's shell has none of what `npm test` and the test runner put in ours.
const inherited = /^(npm_(?!config_)|npm_config_(local_)?prefix$|INIT_CWD$|NODE_TEST_CONTEXT$)/
const env = Object.fromEntries(Object.entries(process.env).filter(([name]) => !inherited.test(name)))

/** A path in the packages of tools/package.json. */
export function tool(path) {
  const found = here(`tools/node_modules/${path}`)
  if (!existsSync(found)) throw new Error(`Cannot find ${path}. Run: npm test -- tests/package`)
  return found
}

/** A scratch folder. Whoever makes one calls `remove`. */
export class Project {
  folder = realpathSync(mkdtempSync(join(tmpdir(), 'mortise-project-')))

  /** Copies a folder of fixtures/ into the project. */
  copy(fixture) {
    cpSync(here(`fixtures/${fixture}`), this.folder, { recursive: true })
  }

  write(name, text) {
    writeFileSync(join(this.folder, name), text)
  }

  async install(spec) {
    this.write('package.json', '{ "private": true }')
    await this.run('npm', 'install', spec, '--prefer-offline', '--no-audit', '--no-fund')
  }

  /** Gives an installed project the checkout's Vue, which is an optional peer. */
  addVue() {
    symlinkSync(here('../../node_modules/vue'), join(this.folder, 'node_modules/vue'))
  }

  /** Runs a program in the folder, and gives its `stdout` and `stderr`. A failure shows both. */
  run(command, ...args) {
    const options = { cwd: this.folder, env: { ...env, NO_COLOR: '1' }, timeout: 540_000 }
    return promisify(execFile)(command, args, options).catch((error) => {
      throw new Error(`${error.message}\n${error.stdout}`)
    })
  }

  remove() {
    rmSync(this.folder, { recursive: true, force: true })
  }
}
