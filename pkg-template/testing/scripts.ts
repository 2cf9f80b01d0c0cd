// Sandboxed scripts as a test runs them: with storage of their own, and with views that need no page.
import { failure } from '../common/errors.js'
import {
  ScriptPlugin,
  type SandboxOptions,
  type ScriptOptions,
  type ScriptProfile,
  type ZipSource,
} from '../sandbox/index.js'
import { readPackage, scriptOf } from '../sandbox/packages/read.js'
import { grantedLimits, readCeiling } from '../sandbox/packages/requested-limits.js'
import { activationOf } from '../sandbox/packages/startup.js'
import { packaged } from '../sandbox/script/internals.js'
import { readScript } from '../sandbox/script/options.js'
import { storageOf } from '../sandbox/script/storage.js'
import { MemoryTable } from '../services/storage/memory-table.js'

/** Runs ahead of a script, and turns what it does with a view into an event, such as `ui.show`. */
const VIEWS_AS_EVENTS = `
  for (const view of ['ui', 'modal', 'popup']) {
    for (const action of ['show', 'update', 'postMessage', 'close']) {
      mortise[view][action] = (...args) => mortise.emit(view + '.' + action, ...args)
    }
  }`

/** A script whose storage starts empty, and ends with it. */
export function createScript(profile: ScriptProfile, options: ScriptOptions): ScriptPlugin {
  const { code } = readScript(profile, options).options
  const files: [string, string][] = typeof code === 'string' ? [[`${profile.name}.js`, code]] : code
  return new ScriptPlugin(profile, {
    ...options,
    code: options.placeView ? files : [['test-views.js', VIEWS_AS_EVENTS], ...files],
    [packaged]: { storage: storageOf([profile.name], new MemoryTable()) },
  })
}

/** The script of a zip, with the profile that its manifest gives. */
export async function createPackagedScript(
  zip: ZipSource,
  options: SandboxOptions = {},
): Promise<ScriptPlugin> {
  const unpacked = await readPackage(zip)
  const { manifest, files, sha256 } = unpacked
  const { id, name, version, description, permissions, network, scripts } = manifest
  if (manifest.format !== 'mortise') {
    throw failure('INVALID_ARGUMENT', `"${id}" is a Re:Earth package. Install it with a PackageManager.`)
  }
  return createScript(
    {
      name: id,
      displayName: name,
      version,
      description,
      permissions,
      network,
      hash: sha256,
      ...activationOf(manifest),
    },
    {
      ...options,
      limits: grantedLimits(manifest, options, readCeiling(undefined, options)),
      code: scripts.map((path) => scriptOf(unpacked, path)),
      assets: files,
    },
  )
}
