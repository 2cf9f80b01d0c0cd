import type { HostRefId, JSValueConstPointer, QuickJSContext } from 'quickjs-emscripten-core'
import type { Locales } from './locale.js'

/** Up to this many bytes, a loop reads ASCII faster than a decoder. */
const SHORT = 64
const decoder = new TextDecoder('utf-8', { ignoreBOM: true })

/**
 * The prelude's `compare(settings, left, right)`, which gives `NaN` if it fails. A sort calls it so often that it is
 * answered through QuickJS's C interface: the library's handles would cost several times the comparison.
 */
export function createCompare(vm: QuickJSContext, locales: Locales): () => void {
  const ffi = vm['ffi']
  const context = vm['ctx'].value

  function readArgument(argv: JSValueConstPointer, index: number): string {
    const start = ffi.QTS_GetString(context, ffi.QTS_ArgvGetJSValueConstPointer(argv, index))
    const heap = vm['module'].HEAPU8
    let text = ''
    let at: number = start
    while (heap[at] > 0 && heap[at] < 0x80 && at - start < SHORT) text += String.fromCharCode(heap[at++])
    if (heap[at] !== 0) text += decoder.decode(heap.subarray(at, heap.indexOf(0, at)))
    ffi.QTS_FreeCString(context, start)
    return text
  }

  function compare(argv: JSValueConstPointer): number {
    try {
      return locales.compare(readArgument(argv, 0), readArgument(argv, 1), readArgument(argv, 2))
    } catch {
      return NaN
    }
  }

  /** Never called: it marks the function whose calls are taken over. */
  const marker = () => {}
  const callbacks = vm['cToHostCallbacks']
  const { callFunction } = callbacks
  callbacks.callFunction = (
    caller: number,
    self: number,
    argc: number,
    argv: JSValueConstPointer,
    id: HostRefId,
  ) => {
    if (vm['getFunction'](id) !== marker) return callFunction(caller, self, argc, argv, id)
    return ffi.QTS_NewFloat64(context, argc === 3 ? compare(argv) : NaN)
  }
  return marker
}
