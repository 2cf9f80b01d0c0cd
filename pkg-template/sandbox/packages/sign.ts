import { readUnverified } from './read.js'
import { sign, SIGNATURE_FILE } from './signature.js'
import type { ZipSource } from './types.js'

/** Gives a copy of a package that is signed with an Ed25519 key pair, in place of any signature that it had. */
export async function signPackage(zip: ZipSource, keys: CryptoKeyPair): Promise<Uint8Array> {
  const { files } = await readUnverified(zip)
  files.set(SIGNATURE_FILE, await sign(files, keys))
  const { Uint8ArrayReader, Uint8ArrayWriter, ZipWriter } =
    await import('@zip.js/zip.js/lib/zip-core-custom.js')
  const writer = new ZipWriter(new Uint8ArrayWriter(), { useWebWorkers: false })
  for (const [path, bytes] of files) await writer.add(path, new Uint8ArrayReader(bytes))
  return writer.close()
}
