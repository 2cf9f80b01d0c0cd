// The file that signs a package. It lists every other file's hash, so that a refusal can name the one that changed.
import { isObject } from '../../common/values.js'
import { digest, fromHex, toHex } from './hex.js'
import { refusal } from './refusal.js'

/** Beside the manifest. */
export const SIGNATURE_FILE = 'mortise.sig'

const VERSION = 1
const ALGORITHM = 'Ed25519'
/** Above 2,000 files with the longest paths in ASCII. */
const MAX_SIZE = 4 * 1024 * 1024

type Hashes = Map<string, string>

const broken = (problem: string) =>
  refusal(`The package's signature does not hold: ${problem}.`, { code: 'DENIED' })
const isHex = (value: unknown, bytes: number): value is string =>
  typeof value === 'string' && value.length === 2 * bytes && /^[\da-f]+$/.test(value)

async function hashAll(files: Map<string, Uint8Array>): Promise<Hashes> {
  const paths = [...files].filter(([path]) => path !== SIGNATURE_FILE)
  return new Map(await Promise.all(paths.map(async ([path, bytes]) => [path, await digest(bytes)] as const)))
}

/** What is signed. The first line keeps a signature that was made for anything else from passing. */
function messageFor(hashes: Hashes): Uint8Array<ArrayBuffer> {
  const sorted = [...hashes].toSorted(([left], [right]) => (left < right ? -1 : 1))
  return new TextEncoder().encode(`mortise package signature ${VERSION}\n${JSON.stringify(sorted)}`)
}

function parse(bytes: Uint8Array): { key: string; signature: string; hashes: Hashes } {
  if (bytes.length > MAX_SIZE) throw broken(`${SIGNATURE_FILE} is larger than 4 MiB`)
  let fields: Record<string, unknown>
  try {
    fields = Object(JSON.parse(new TextDecoder().decode(bytes)))
  } catch {
    throw broken(`${SIGNATURE_FILE} is not JSON`)
  }
  const { version, key, signature, files } = fields
  if (version !== VERSION) {
    throw broken(`${SIGNATURE_FILE} is not of version ${VERSION}, the only one that this host reads`)
  }
  if (!isHex(key, 32) || !isHex(signature, 64) || !isObject(files)) {
    throw broken(`${SIGNATURE_FILE} needs a "key" and a "signature" in hexadecimal, and "files"`)
  }
  const hashes: Hashes = new Map()
  for (const [path, hash] of Object.entries(files)) {
    if (!isHex(hash, 32)) throw broken(`${SIGNATURE_FILE} has no SHA-256 for ${path.slice(0, 200)}`)
    hashes.set(path, hash)
  }
  return { key, signature, hashes }
}

async function isGenuine(key: string, signature: string, hashes: Hashes): Promise<boolean> {
  try {
    const publicKey = await crypto.subtle.importKey('raw', fromHex(key), ALGORITHM, false, ['verify'])
    return await crypto.subtle.verify(ALGORITHM, publicKey, fromHex(signature), messageFor(hashes))
  } catch (cause) {
    if ((cause as Error).name !== 'NotSupportedError') return false
    throw refusal('This browser cannot check a signed package, since it lacks Ed25519: update it.', { cause })
  }
}

/** The public key that has signed these files, or `undefined` if they are unsigned. Throws if the signature does not hold. */
export async function verify(files: Map<string, Uint8Array>): Promise<string | undefined> {
  const bytes = files.get(SIGNATURE_FILE)
  if (!bytes) return undefined
  const { key, signature, hashes: signed } = parse(bytes)
  if (!(await isGenuine(key, signature, signed))) throw broken('its key has not signed this list of files')
  const actual = await hashAll(files)
  for (const [path, hash] of actual) {
    if (!signed.has(path)) throw broken(`${path} was added after it was signed`)
    if (signed.get(path) !== hash) throw broken(`${path} was changed after it was signed`)
  }
  const lost = [...signed.keys()].find((path) => !actual.has(path))
  if (lost !== undefined) throw broken(`${lost.slice(0, 200)} was removed after it was signed`)
  return key
}

/** The contents of the file that signs these files. */
export async function sign(files: Map<string, Uint8Array>, keys: CryptoKeyPair): Promise<Uint8Array> {
  if (keys?.privateKey?.algorithm?.name !== ALGORITHM || keys.publicKey?.algorithm?.name !== ALGORITHM) {
    throw refusal('signPackage needs a WebCrypto Ed25519 key pair: { privateKey, publicKey }.')
  }
  const hashes = await hashAll(files)
  const key = toHex(await crypto.subtle.exportKey('raw', keys.publicKey))
  const signature = toHex(await crypto.subtle.sign(ALGORITHM, keys.privateKey, messageFor(hashes)))
  if (!(await isGenuine(key, signature, hashes)))
    throw refusal('The two keys for signPackage are not a pair.')
  const fields = { version: VERSION, key, signature, files: Object.fromEntries(hashes) }
  return new TextEncoder().encode(`${JSON.stringify(fields, null, 2)}\n`)
}
