import type {
  JSContextPointer,
  JSValueConstPointer,
  JSValueConstPointerPointer,
  JSValuePointer,
  OwnedHeapCharPointer,
  QuickJSContext,
  QuickJSHandle,
} from 'quickjs-emscripten-core'
import { MAX_ARGUMENTS, type Argument, type Scalar } from '../../script/arguments.js'

/** A type's name by its first two letters, read as one number. */
const code = (type: string) => type.charCodeAt(0) + 256 * type.charCodeAt(1)
const [NUMBER, BOOLEAN, UNDEFINED, STRING] = ['number', 'boolean', 'undefined', 'string'].map(code)

/** Bytes that are kept for writing a string. A longer one gets a block of its own. */
const SCRATCH = 4096
const encoder = new TextEncoder()
const decoder = new TextDecoder()

/** What a method gave: a scalar, the JSON of a plain value, any other value, or what it threw. */
export type Outcome =
  { scalar: Scalar } | { json: string } | { value: QuickJSHandle } | { error: QuickJSHandle }

/** How a caller ends its machine's turn. */
interface Exits {
  /** Throws if an allocation has failed. */
  checkMemory(): void
  /** Throws, for an error that is not a method's answer. */
  halt(error: QuickJSHandle): never
}

/**
 * Calls a script's methods through QuickJS's C interface. The library's handles and scopes would cost more than
 * the call, above all with many scripts, whose objects push each other out of the processor's cache.
 */
export class Caller {
  readonly #ffi: QuickJSContext['ffi']
  readonly #context: JSContextPointer
  readonly #release: (block: OwnedHeapCharPointer) => void
  readonly #undefined: JSValueConstPointer
  readonly #parse: QuickJSHandle['value']
  readonly #toJson: QuickJSHandle['value']
  readonly #argv: JSValueConstPointerPointer
  readonly #scratch: OwnedHeapCharPointer
  #view = new Uint8Array() as Uint8Array

  /** The script must not have run yet. `toJson` is the prelude's. */
  constructor(
    private readonly vm: QuickJSContext,
    toJson: QuickJSHandle,
    private readonly exits: Exits,
  ) {
    const { _malloc: malloc, _free: free } = vm['module']
    this.#ffi = vm['ffi']
    this.#context = vm['ctx'].value
    this.#release = free
    this.#undefined = vm.undefined.value as JSValueConstPointer
    this.#parse = vm.getProp(vm.getProp(vm.global, 'JSON'), 'parse').value
    this.#toJson = toJson.value
    this.#argv = malloc(4 * MAX_ARGUMENTS) as JSValueConstPointerPointer
    this.#scratch = malloc(SCRATCH) as OwnedHeapCharPointer
  }

  call(method: QuickJSHandle, args: Argument[]): Outcome {
    const pointers = []
    // Not `map`, which would skip the holes that a sender may leave.
    for (const arg of args) pointers.push(this.#write(arg))
    const result = this.#invoke(method.value, pointers)
    for (const pointer of pointers) this.#free(pointer)
    const error = this.#errorIn(result)
    const outcome = error ? { error } : this.#read(result)
    if (!outcome) return { value: this.#handle(result) }
    this.#free(result)
    return outcome
  }

  /** The instance's memory. A view of it is emptied when it grows. */
  get #heap(): Uint8Array {
    return this.#view.length > 0 ? this.#view : (this.#view = this.vm['module'].HEAPU8)
  }

  #invoke(callee: QuickJSHandle['value'], args: JSValuePointer[]): JSValuePointer {
    this.exits.checkMemory()
    const heap = this.#heap
    for (let byte = 0; byte < 4 * args.length; byte++)
      heap[this.#argv + byte] = args[byte >> 2] >>> (8 * (byte & 3))
    return this.#ffi.QTS_Call(this.#context, callee, this.#undefined, args.length, this.#argv)
  }

  /** Calls a function that fails only at a limit. */
  #convert(converter: QuickJSHandle['value'], value: JSValuePointer): JSValuePointer {
    const result = this.#invoke(converter, [value])
    const error = this.#errorIn(result)
    return error ? this.exits.halt(error) : result
  }

  #errorIn(result: JSValuePointer): QuickJSHandle | undefined {
    const error = this.#ffi.QTS_ResolveException(this.#context, result)
    return error ? this.#handle(error) : undefined
  }

  #handle(value: JSValuePointer): QuickJSHandle {
    return this.vm['memory'].heapValueHandle(value)
  }

  #free(value: JSValuePointer): void {
    this.#ffi.QTS_FreeValuePointer(this.#context, value)
  }

  #write(value: Argument): JSValuePointer {
    if (typeof value === 'number') return this.#ffi.QTS_NewFloat64(this.#context, value)
    if (typeof value === 'string') return this.#writeString(value)
    if (typeof value === 'object' && value) {
      const text = this.#writeString(value.json)
      const parsed = this.#convert(this.#parse, text)
      this.#free(text)
      return parsed
    }
    const { vm } = this
    const constant =
      value === undefined ? vm.undefined : value === null ? vm.null : value ? vm.true : vm.false
    return this.#ffi.QTS_DupValuePointer(this.#context, constant.value)
  }

  #writeString(text: string): JSValuePointer {
    // UTF-8 takes up to three bytes for each code unit, and C a zero at the end.
    if (3 * text.length >= SCRATCH) return this.vm.newString(text).value as JSValuePointer
    const heap = this.#heap
    const { written } = encoder.encodeInto(text, heap.subarray(this.#scratch, this.#scratch + SCRATCH))
    heap[this.#scratch + written] = 0
    return this.#ffi.QTS_NewString(this.#context, this.#scratch)
  }

  #read(value: JSValuePointer): Outcome | undefined {
    const name = this.#ffi.QTS_Typeof(this.#context, value)
    const type = this.#heap[name] + 256 * this.#heap[name + 1]
    this.#release(name)

    if (type === NUMBER) return { scalar: this.#ffi.QTS_GetFloat64(this.#context, value) }
    if (type === BOOLEAN) return { scalar: this.#ffi.QTS_GetFloat64(this.#context, value) === 1 }
    if (type === UNDEFINED) return { scalar: undefined }
    if (type === STRING) {
      const text = this.#readString(value)
      const length = this.vm
        .getProp(this.#handle(value), 'length')
        .consume((count) => this.vm.getNumber(count))
      // A zero, a byte-order mark or half a surrogate pair does not survive this, and so takes the long way.
      return text.length === length && !text.includes('\ufffd') ? { scalar: text } : undefined
    }
    const converted = this.#convert(this.#toJson, value)
    const json = this.#readString(converted)
    this.#free(converted)
    return json ? { json } : undefined
  }

  #readString(value: JSValuePointer): string {
    const start = this.#ffi.QTS_GetString(this.#context, value)
    this.exits.checkMemory()
    const heap = this.#heap
    const text = decoder.decode(heap.subarray(start, heap.indexOf(0, start)))
    this.#ffi.QTS_FreeCString(this.#context, start)
    return text
  }
}
