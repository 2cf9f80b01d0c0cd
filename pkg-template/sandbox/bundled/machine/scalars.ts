import type {
  JSValueConstPointerPointer,
  JSValuePointer,
  QuickJSContext,
  QuickJSHandle,
  VmCallResult,
} from 'quickjs-emscripten-core'
import { MAX_SCALARS } from '../../script/scalars.js'

/** A type's name by its first two letters, read as one number. */
const code = (type: string) => type.charCodeAt(0) + 256 * type.charCodeAt(1)
const [NUMBER, BOOLEAN, UNDEFINED, STRING] = ['number', 'boolean', 'undefined', 'string'].map(code)

/** Calls with scalars through QuickJS's C interface: the library's handles would cost more than the call. */
export class ScalarCaller {
  readonly #argv: JSValueConstPointerPointer

  /** `check` throws if an allocation has failed. */
  constructor(
    private readonly vm: QuickJSContext,
    private readonly check: () => void,
  ) {
    this.#argv = vm['module']._malloc(4 * MAX_SCALARS) as JSValueConstPointerPointer
  }

  /** Calls `method` with values that passed `areScalars`. Gives its result as a scalar if it can, else as a handle. */
  call(method: QuickJSHandle, values: unknown[]): { scalar: unknown } | VmCallResult<QuickJSHandle> {
    const { vm } = this
    const ffi = vm['ffi']
    const context = vm['ctx'].value
    const args = values.map((value) => this.#write(value))
    this.check()
    const heap = vm['module'].HEAPU8
    for (let byte = 0; byte < 4 * args.length; byte++)
      heap[this.#argv + byte] = args[byte >> 2] >>> (8 * (byte & 3))

    const result = ffi.QTS_Call(context, method.value, vm.undefined.value, args.length, this.#argv)
    for (const arg of args) ffi.QTS_FreeValuePointer(context, arg)
    const error = ffi.QTS_ResolveException(context, result)
    const read = error ? { error: this.#handle(error) } : this.#read(result)
    if (!read) return { value: this.#handle(result) }
    ffi.QTS_FreeValuePointer(context, result)
    return read
  }

  #handle(value: JSValuePointer): QuickJSHandle {
    return this.vm['memory'].heapValueHandle(value)
  }

  #write(value: unknown): JSValuePointer {
    const { vm } = this
    if (typeof value === 'number') return vm['ffi'].QTS_NewFloat64(vm['ctx'].value, value)
    if (typeof value === 'string') return vm.newString(value).value as JSValuePointer
    const constant =
      value === undefined ? vm.undefined : value === null ? vm.null : value ? vm.true : vm.false
    return vm['ffi'].QTS_DupValuePointer(vm['ctx'].value, constant.value)
  }

  /** Runs none of the script's code. */
  #read(value: JSValuePointer): { scalar: unknown } | undefined {
    const { vm } = this
    const ffi = vm['ffi']
    const context = vm['ctx'].value
    const name = ffi.QTS_Typeof(context, value)
    const { HEAPU8: heap, _free: free } = vm['module']
    const type = heap[name] + 256 * heap[name + 1]
    free(name)

    if (type === NUMBER) return { scalar: ffi.QTS_GetFloat64(context, value) }
    if (type === BOOLEAN) return { scalar: ffi.QTS_GetFloat64(context, value) === 1 }
    if (type === UNDEFINED) return { scalar: undefined }
    if (type !== STRING) return undefined
    // A zero, a byte-order mark or half a surrogate pair does not survive this, and so takes the long way.
    const handle = this.#handle(value)
    const text = vm.getString(handle)
    const length = vm.getProp(handle, 'length').consume((count) => vm.getNumber(count))
    return text.length === length && !text.includes('\ufffd') ? { scalar: text } : undefined
  }
}
