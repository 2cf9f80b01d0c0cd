import type { JSValueConstPointer, QuickJSContext, QuickJSHandle } from 'quickjs-emscripten-core'
import type { CappedMemory } from './memory.js'

/** In one turn. Further ones go unreported. */
const MAX_TRACKED = 1000
/** The fields that we look for are among the first words of `JSRuntime`. */
const WORDS_SEARCHED = 128
/** The tracker follows the interrupt handler and its argument. */
const WORDS_AFTER_HANDLER = 2

/** A table takes only wasm functions, so this module imports a JavaScript one and exports it again. */
// prettier-ignore
const ADAPTER = Uint8Array.of(
  0, 97, 115, 109, 1, 0, 0, 0,
  1, 9, 1, 0x60, 5, 0x7f, 0x7e, 0x7e, 0x7f, 0x7f, 0, // (type (func (param i32 i64 i64 i32 i32)))
  2, 7, 1, 1, 109, 1, 102, 0, 0, // (import "m" "f" (func (type 0)))
  7, 5, 1, 1, 102, 0, 0, // (export "f" (func 0))
)
let adapter: WebAssembly.Module | undefined

/**
 * The rejected promises that have no handler. The library has no call for `JS_SetHostPromiseRejectionTracker`,
 * so the runtime's field is written in place.
 */
export class Rejections {
  /** By the promise's own bits. Holding it keeps another from taking its address. */
  readonly #promises = new Map<bigint, QuickJSHandle>()
  readonly #slot: JSValueConstPointer

  /** The runtime must have no interrupt handler yet. */
  constructor(
    private readonly vm: QuickJSContext,
    private readonly memory: CappedMemory,
    table: WebAssembly.Table,
  ) {
    this.#slot = vm['module']._malloc(8) as JSValueConstPointer
    const track = (_context: number, promise: bigint, _reason: bigint, isHandled: number) =>
      isHandled ? this.#forget(promise) : this.#remember(promise)
    adapter ??= new WebAssembly.Module(ADAPTER)
    const index = table.grow(1)
    table.set(index, new WebAssembly.Instance(adapter, { m: { f: track } }).exports.f)

    const words = () => new Uint32Array(memory.buffer, vm.runtime['rt'].value, WORDS_SEARCHED)
    const before = words().slice()
    vm.runtime.setInterruptHandler(() => false)
    const handler = words().findIndex((word, at) => word !== before[at])
    if (handler < 0) throw new Error('This build of QuickJS keeps its interrupt handler elsewhere.')
    words()[handler + WORDS_AFTER_HANDLER] = index
  }

  /** The reason of the oldest, which is then forgotten. */
  take(): QuickJSHandle | undefined {
    if (this.#promises.size === 0) return undefined
    const [[bits, promise]] = this.#promises
    const state = this.vm.getPromiseState(promise)
    this.#forget(bits)
    return state.type === 'rejected' ? state.error : undefined
  }

  #remember(bits: bigint): void {
    if (this.#promises.size >= MAX_TRACKED || this.memory.exhausted) return
    const { vm } = this
    new DataView(this.memory.buffer).setBigInt64(this.#slot, bits, true)
    const copy = vm['ffi'].QTS_DupValuePointer(vm['ctx'].value, this.#slot)
    if (!this.memory.exhausted) this.#promises.set(bits, vm['memory'].heapValueHandle(copy))
  }

  #forget(bits: bigint): void {
    this.#promises.get(bits)?.dispose()
    this.#promises.delete(bits)
  }
}
