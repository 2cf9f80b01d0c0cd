// Starts the one wasm instance that all engines of a page share.
import { shared } from '../common/shared.js'
import { tagOf } from '../common/values.js'
import * as glue from './generated/glue.js'
import { stamp } from './generated/stamp.js'

/** Where `init` finds the wasm: its URL, a response for it, its bytes, or the compiled module. */
export type WasmSource = string | URL | Response | BufferSource | WebAssembly.Module

/** The smallest valid module: the magic number and the version. */
const EMPTY_MODULE = [0, 0x61, 0x73, 0x6d, 1, 0, 0, 0]

let inlined: (() => BufferSource) | undefined
/** The exports of whichever copy of this version started first, as the objects of two instances cannot meet. */
const instance = shared<{ started?: typeof glue }>(stamp, () => ({}))

/** Gives `core` the bytes to start from, so that `init` is not needed. */
export function supply(bytes: () => BufferSource): void {
  inlined = bytes
}

/** The kernel's exports. The first use starts the wasm, synchronously. */
export function core(): typeof glue {
  const { started } = instance()
  if (started) return started
  if (!inlined) {
    throw new Error(
      "Mortise has not started: with 'mortise-engine/slim', await init(url) before any other use.",
    )
  }
  try {
    start(new WebAssembly.Module(inlined()))
  } catch (cause) {
    throw startFailure(cause)
  }
  return glue
}

/**
 * Loads the kernel from `mortise-engine/mortise.wasm`. Await it before you make an engine.
 * After a success further calls do nothing; after a failure it can be called again.
 */
export async function init(source: WasmSource | PromiseLike<WasmSource>): Promise<void> {
  if (instance().started) return
  try {
    const module = await compile(await source)
    if (WebAssembly.Module.customSections(module, stamp).length === 0) {
      throw new Error('the file is not the mortise.wasm of this version of the package')
    }
    start(module)
  } catch (cause) {
    throw startFailure(cause)
  }
}

function start(module: WebAssembly.Module): void {
  glue.initSync({ module })
  instance().started ??= glue
}

async function compile(source: WasmSource): Promise<WebAssembly.Module> {
  const tag = tagOf(source)
  if (tag === 'WebAssembly.Module') return source
  if (tag === 'ArrayBuffer' || ArrayBuffer.isView(source)) return WebAssembly.compile(source as BufferSource)
  if (tag === 'String' || tag === 'URL') return compile(await download(String(source)))
  if (tag !== 'Response') throw new TypeError('init takes the URL of mortise.wasm, a Response or the bytes')

  const response = source as Response
  if (!response.ok) throw new Error(`${response.url || 'the server'} answered with status ${response.status}`)
  const type = response.headers.get('content-type')
  if (type?.startsWith('text/html')) throw new Error(`${response.url} is an HTML page, not mortise.wasm`)
  return type === 'application/wasm'
    ? WebAssembly.compileStreaming(response)
    : WebAssembly.compile(await response.arrayBuffer())
}

function download(url: string): Promise<Response> {
  return fetch(url).catch((cause) => {
    const advice = url.startsWith('file:') ? 'read the file and pass its bytes' : cause.message
    throw new Error(`cannot fetch ${url} (${advice})`, { cause })
  })
}

function startFailure(cause: unknown): Error {
  const reason = whyBlocked() ?? (cause as Error | undefined)?.message ?? String(cause)
  return new Error(`Mortise cannot start its WebAssembly kernel: ${reason}`, { cause })
}

/** Browsers word a refusal in different ways, but only a policy refuses the empty module. */
function whyBlocked(): string | undefined {
  if (typeof WebAssembly === 'undefined') return 'this environment has no WebAssembly'
  try {
    // WebKit compiles under any policy, and refuses only the instance.
    void new WebAssembly.Instance(new WebAssembly.Module(new Uint8Array(EMPTY_MODULE)))
    return undefined
  } catch {
    return "add 'wasm-unsafe-eval' to script-src in the page's Content-Security-Policy"
  }
}
