import { readFile } from 'node:fs/promises'
import { join } from 'node:path'

/** 1980-01-01 00:00, the earliest date that a zip can hold, in its own form, which has no time zone. */
const FIXED_DATE = 0x0021_0000

/** Zips files of a folder. The bytes depend on their paths and contents alone. */
export async function zipFiles(folder: string, paths: string[]): Promise<Uint8Array> {
  const { Uint8ArrayReader, Uint8ArrayWriter, ZipWriter } = await import('@zip.js/zip.js')
  const zip = new ZipWriter(new Uint8ArrayWriter(), {
    rawLastModDate: FIXED_DATE,
    extendedTimestamp: false,
    useWebWorkers: false,
    // The library's own deflate, as Node's differs between versions and processors.
    useCompressionStream: false,
  })
  for (const path of paths) {
    await zip.add(path.normalize(), new Uint8ArrayReader(await readFile(join(folder, path))))
  }
  return zip.close()
}
