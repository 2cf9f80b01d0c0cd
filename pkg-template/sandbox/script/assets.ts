import { failure } from '../../common/errors.js'
import { MAX_PATH_LENGTH } from '../../files/paths.js'
import { decodeText } from '../../files/text.js'

/** The media types that a browser will not work out for itself. */
const TYPES = new Map(
  Object.entries({
    css: 'text/css',
    gif: 'image/gif',
    html: 'text/html',
    jpeg: 'image/jpeg',
    jpg: 'image/jpeg',
    js: 'text/javascript',
    json: 'application/json',
    mjs: 'text/javascript',
    png: 'image/png',
    svg: 'image/svg+xml',
    wasm: 'application/wasm',
    webp: 'image/webp',
  }),
)

/** A `data:` URL, since a frame with an opaque origin cannot open the host's `blob:` URLs. */
function dataUrl(path: string, bytes: Uint8Array): string {
  let binary = ''
  for (let start = 0; start < bytes.length; start += 8192) {
    binary += String.fromCharCode(...bytes.subarray(start, start + 8192))
  }
  const type = TYPES.get(path.slice(path.lastIndexOf('.') + 1).toLowerCase()) ?? 'application/octet-stream'
  return `data:${type};base64,${btoa(binary)}`
}

/** The services behind `mortise.assets`. */
export function assetServices(plugin: string, assets?: ReadonlyMap<string, Uint8Array>) {
  function read(path: string): Uint8Array {
    if (path.length > MAX_PATH_LENGTH) {
      throw failure('LIMIT_EXCEEDED', `The path of an asset has at most ${MAX_PATH_LENGTH} characters.`)
    }
    const bytes = assets?.get(path.replace(/^\.?\//, '').normalize())
    if (!bytes) throw failure('INVALID_ARGUMENT', `The plugin "${plugin}" has no asset "${path}".`)
    return bytes
  }
  return {
    'assets.bytes': read,
    'assets.text': (path: string) => decodeText(read(path), path),
    'assets.url': (path: string) => dataUrl(path, read(path)),
  }
}
