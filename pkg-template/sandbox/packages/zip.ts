import type { FileEntry, ZipReader } from '@zip.js/zip.js/lib/zip-core-custom.js'
import { failure } from '../../common/errors.js'
import { MAX_PATH_LENGTH } from '../../files/paths.js'
import { formatSize } from '../script/limits.js'
import { decodeJapaneseName } from './names.js'
import { refusal } from './refusal.js'

const MAX_FILES = 2000
/** Folders and an archiver's own files count too, but generously. */
const MAX_ENTRIES = 5 * MAX_FILES
const MAX_UNPACKED = 50 * 1024 * 1024
/** The least that comes before an entry's data. */
const HEADER_SIZE = 30
/** Archivers write a handful. The library keeps an object for each, fifty times its size. */
const MAX_EXTRA_FIELDS = 64

/** What macOS and Windows add to a folder by themselves. */
const LITTER = /(^|\/)(__MACOSX\/|\._[^/]*$|\.DS_Store$|Thumbs\.db$|desktop\.ini$)/i

/** An entry's path with forward slashes, in the composed Unicode form that people type. */
function pathOf(name: string): string {
  if (name.length > MAX_PATH_LENGTH) {
    const problem = `The zip has a path of more than ${MAX_PATH_LENGTH} characters: ${name.slice(0, 80)}…`
    throw refusal(problem, { code: 'LIMIT_EXCEEDED' })
  }
  const parts = name.normalize().split(/[\\/]/)
  if (parts.includes('..') || /^([\\/]|[a-z]:)/i.test(name)) {
    throw refusal(`The zip has a path that leads outside it: ${name}`)
  }
  return parts.filter((part) => part !== '' && part !== '.').join('/')
}

function checkExtraFields(path: string, header?: { extraField?: { size: number } }): void {
  if ((header?.extraField?.size ?? 0) <= MAX_EXTRA_FIELDS) return
  throw refusal(`${path} in the zip is damaged (it has more than ${MAX_EXTRA_FIELDS} extra fields).`)
}

/** Reads the zip's directory alone, and refuses what is over a limit before anything is unpacked. */
async function list(reader: ZipReader<unknown>): Promise<Map<string, FileEntry>> {
  const files = new Map<string, FileEntry>()
  let entries = 0
  let size = 0
  const options = { filenameValidation: 'tolerant', decodeText: decodeJapaneseName } as const
  for await (const entry of reader.getEntriesGenerator(options)) {
    const path = pathOf(entry.filename)
    checkExtraFields(path, entry)
    if (!entry.directory && !entry.filename.endsWith('\\') && !LITTER.test(path)) {
      if (entry.encrypted) throw refusal('The zip has a password: make it again without one.')
      if (files.has(path)) throw refusal(`The zip holds ${path} twice.`)
      files.set(path, entry)
      size += entry.uncompressedSize
    }
    if (files.size > MAX_FILES || ++entries > MAX_ENTRIES) {
      throw failure('LIMIT_EXCEEDED', `The zip holds more than ${MAX_FILES} files.`)
    }
    if (size > MAX_UNPACKED) {
      throw failure('LIMIT_EXCEEDED', `The zip would unpack to more than ${formatSize(MAX_UNPACKED)}.`)
    }
  }
  return files
}

/** Entries that shared their bytes would have them inflated once for each, however little comes out. */
function checkOverlap(entries: Map<string, FileEntry>): void {
  let end = 0
  for (const [path, { offset, compressedSize }] of [...entries].toSorted(
    ([, a], [, b]) => a.offset - b.offset,
  )) {
    if (offset < end) throw refusal(`${path} in the zip is damaged (it overlaps another file).`)
    end = offset + HEADER_SIZE + compressedSize
  }
}

/** Unpacks into a buffer of the declared size, so an entry that lies about it fails at the first byte over. */
async function unpack(path: string, entry: FileEntry): Promise<Uint8Array> {
  const bytes = new Uint8Array(entry.uncompressedSize)
  let offset = 0
  const write = (chunk: Uint8Array) => {
    bytes.set(chunk, offset)
    offset += chunk.length
  }
  try {
    await entry.getData(new WritableStream({ write }))
    return bytes
  } catch (cause) {
    const problem = [0, 8].includes(entry.compressionMethod)
      ? `is damaged (${(cause as Error).message})`
      : `uses compression method ${entry.compressionMethod}; make the zip with the usual one, Deflate`
    throw refusal(`${path} in the zip ${problem}.`, { cause })
  }
}

/** The files of a zip, by path. */
export async function readZip(zip: Uint8Array): Promise<Map<string, Uint8Array>> {
  // This build has no workers or wasm, and inflates with the platform's streams.
  const { Uint8ArrayReader, ZipReader } = await import('@zip.js/zip.js/lib/zip-core-custom.js')
  const reader = new ZipReader(new Uint8ArrayReader(zip), { useWebWorkers: false, checkCrc32: true })
  const entries = await list(reader).catch((cause) => {
    if (cause.code) throw cause
    throw refusal(`The file is not a zip, or is cut short (${cause.message}).`, { cause })
  })
  checkOverlap(entries)
  const files = new Map<string, Uint8Array>()
  for (const [path, entry] of entries) {
    files.set(path, await unpack(path, entry))
    checkExtraFields(path, entry.localDirectory)
  }
  return files
}
