import { failure } from '../../common/errors.js'
import { decodeText } from '../../files/text.js'
import { checkOptionNames } from '../../services/options.js'
import { core } from '../../wasm/load.js'
import { formatSize } from '../script/limits.js'
import { summaryOf } from './admission.js'
import { digest } from './hex.js'
import { refusal } from './refusal.js'
import { verify } from './signature.js'
import type { PackageSummary, Unpacked, ZipSource } from './types.js'
import { readZip } from './zip.js'

const MAX_ZIP = 10 * 1024 * 1024
/** A manifest at the root, or in a folder at the root. */
const MANIFEST = /^([^/]+\/)?(mortise\.(?:ya?ml|json)|reearth\.ya?ml)$/i

/** How a zip is checked. */
export interface ReadOptions {
  /** The SHA-256 that the zip must have, in hexadecimal. */
  sha256?: string
}

async function bytesOf(zip: ZipSource): Promise<Uint8Array<ArrayBuffer>> {
  if (!(zip instanceof Blob || zip instanceof ArrayBuffer || ArrayBuffer.isView(zip))) {
    throw refusal('A package must be a File, a Blob, an ArrayBuffer or a Uint8Array.')
  }
  const size = zip instanceof Blob ? zip.size : zip.byteLength
  if (size > MAX_ZIP) {
    throw failure(
      'LIMIT_EXCEEDED',
      `The zip takes ${formatSize(size)}; a package may take ${formatSize(MAX_ZIP)} at most.`,
    )
  }
  // A copy, so that what is unpacked is what was hashed.
  return new Uint8Array(await new Blob([zip as BlobPart]).arrayBuffer())
}

function findManifest(paths: string[]): { folder: string; name: string } {
  const found = paths.filter((path) => MANIFEST.test(path))
  const atRoot = found.filter((path) => !path.includes('/'))
  const candidates = atRoot.length > 0 ? atRoot : found
  if (candidates.length > 1) {
    throw refusal(`The zip has several manifests: ${candidates.join(', ')}. Keep one.`)
  }
  if (candidates.length === 0) {
    const near = paths.find((path) => /(mortise|reearth)\.(ya?ml|json)/i.test(path))
    const hint = near ? ` It has ${near}: rename or move that.` : ''
    throw refusal(`The zip has no mortise.yml or reearth.yml at its root or in its top folder.${hint}`)
  }
  const [path] = candidates
  const start = path.indexOf('/') + 1
  return { folder: path.slice(0, start), name: path.slice(start) }
}

/** The kernel reads a manifest's permissions, and a tool that only inspects zips has not loaded it. */
async function loadKernel(): Promise<void> {
  try {
    core()
  } catch {
    await import('../../wasm/inline.js')
  }
}

/** The text of one of a package's scripts. */
export function scriptOf({ files }: Unpacked, path: string): [name: string, source: string] {
  const bytes = files.get(path)
  if (bytes) return [path, decodeText(bytes, path)]
  const near = [...files.keys()].find((other) => `/${other}`.toLowerCase().includes(`/${path}`.toLowerCase()))
  throw refusal(`The package has no script ${path}${near ? `, but has ${near}` : ''}.`)
}

/** Like {@link readPackage}, but pays no heed to a signature. */
export async function readUnverified(zip: ZipSource, options: ReadOptions = {}): Promise<Unpacked> {
  checkOptionNames('Reading a package', options, ['sha256'])
  const bytes = await bytesOf(zip)
  const sha256 = await digest(bytes)
  if (options.sha256 !== undefined && String(options.sha256).trim().toLowerCase() !== sha256) {
    throw failure('DENIED', `The zip's SHA-256 is ${sha256}, not the expected "${options.sha256}".`)
  }

  const [entries, { readManifest }] = await Promise.all([
    readZip(bytes),
    import('./manifest.js'),
    loadKernel(),
  ])
  const { folder, name } = findManifest([...entries.keys()])
  const files = new Map<string, Uint8Array>()
  for (const [path, content] of entries)
    if (path.startsWith(folder)) files.set(path.slice(folder.length), content)

  const manifest = readManifest(name, files.get(name) ?? new Uint8Array())
  const unpacked = { manifest, sha256, files }
  for (const path of [...manifest.scripts, ...manifest.extensions.map(({ id }) => `${id}.js`)])
    scriptOf(unpacked, path)
  return unpacked
}

/** Unpacks a zip and checks all that can be checked without running it. */
export async function readPackage(zip: ZipSource, options?: ReadOptions): Promise<Unpacked> {
  const unpacked = await readUnverified(zip, options)
  const key = await verify(unpacked.files)
  return key ? { ...unpacked, key } : unpacked
}

/** Says what a zip is and what it asks for, or why it cannot be installed. It runs nothing. */
export async function inspectPackage(zip: ZipSource, options?: ReadOptions): Promise<PackageSummary> {
  return summaryOf(await readPackage(zip, options))
}
