// How values cross into and out of QuickJS. The same code runs on both sides, and the host trusts none
// of what the script's side wrote.
import { tagOf } from '../../common/values.js'
import { isPlain, MAX_DEPTH, MAX_VALUES } from './plain.js'

/** A value as JSON text, with the contents of its buffers end to end. */
export interface Packet {
  text: string
  bytes?: ArrayBuffer
}

/** Stands for what JSON cannot say. An object of the user's that has a `$` key is tagged too. */
interface Tagged {
  $: string
  v?: unknown
}

/** Starts the text of a packet that may hold tags. JSON ignores it. */
const TAGGED = ' '

const VIEWS = new Map<string, new (buffer: ArrayBuffer) => ArrayBufferView>(
  [
    DataView,
    Int8Array,
    Uint8Array,
    Uint8ClampedArray,
    Int16Array,
    Uint16Array,
    Int32Array,
    Uint32Array,
    Float32Array,
    Float64Array,
    BigInt64Array,
    BigUint64Array,
  ].map((type) => [type.name, type]),
)

function refuse(what: string): never {
  throw Object.assign(new TypeError(`${what} cannot pass into or out of a script.`), {
    code: 'NOT_CLONEABLE',
  })
}

class Encoder {
  readonly #seen = new Map<object, number>()
  /** The keys of `#seen`, in order. */
  readonly #objects: object[] = []
  readonly chunks: Uint8Array[] = []
  #values = 0

  constructor(private readonly keepStacks: boolean) {}

  pack(value: unknown, depth: number): unknown {
    switch (typeof value) {
      case 'string':
      case 'boolean':
        return value
      case 'number':
        if (Object.is(value, -0)) return { $: 'number', v: '-0' }
        return Number.isFinite(value) ? value : { $: 'number', v: String(value) }
      case 'undefined':
        return { $: 'undefined' }
      case 'bigint':
        // Hexadecimal, which is read in linear time.
        return { $: 'bigint', v: value.toString(16) }
      case 'object':
        return value && this.#packObject(value, depth + 1)
      default:
        return refuse(`A ${typeof value}`)
    }
  }

  #packObject(value: object, depth: number): unknown {
    const index = this.#seen.get(value)
    if (index !== undefined) return { $: 'seen', v: index }
    if (depth > MAX_DEPTH) refuse(`A value nested more than ${MAX_DEPTH} deep`)
    this.#seen.set(value, this.#objects.push(value) - 1)
    if (Array.isArray(value)) return this.#packList(value, depth)

    const type = tagOf(value)
    switch (type) {
      case 'Object':
        return this.#packRecord(value as Record<string, unknown>, depth)
      case 'Date':
        return { $: type, v: (value as Date).getTime() }
      case 'RegExp':
        return { $: type, v: [(value as RegExp).source, (value as RegExp).flags] }
      case 'Map':
        return { $: type, v: this.#packList([...(value as Map<unknown, unknown>)].flat(), depth) }
      case 'Set':
        return { $: type, v: this.#packList([...(value as Set<unknown>)], depth) }
      case 'Error':
      case 'DOMException':
        return { $: 'Error', v: this.#packError(value as Error, depth) }
      case 'ArrayBuffer':
        return this.#packBytes(type, new Uint8Array(value as ArrayBuffer))
    }
    if (!VIEWS.has(type) || !ArrayBuffer.isView(value)) refuse(`An object of type ${type}`)
    // Only what the view shows: the rest of its buffer may be someone else's, as in Node's Buffer pool.
    return this.#packBytes(type, new Uint8Array(value.buffer, value.byteOffset, value.byteLength))
  }

  #packList(list: unknown[], depth: number): unknown[] {
    // Counted first, as a sparse array costs its sender nothing.
    this.#values += list.length
    if (this.#values > MAX_VALUES) refuse(`A message of more than ${MAX_VALUES} values`)
    const packed = []
    for (let index = 0; index < list.length; index++) packed[index] = this.pack(list[index], depth)
    return packed
  }

  #packRecord(record: Record<string, unknown>, depth: number): unknown {
    const packed: Record<string, unknown> = Object.create(null)
    for (const key of Object.keys(record)) packed[key] = this.pack(record[key], depth)
    return '$' in packed ? { $: 'Object', v: packed } : packed
  }

  #packError(error: Error & { code?: unknown }, depth: number): PackedError {
    const { name, message, code, stack } = error
    const fields: Record<string, unknown> = Object.create(null)
    for (const key of Object.keys(error).filter(isErrorField)) {
      const [objects, chunks] = [this.#objects.length, this.chunks.length]
      try {
        fields[key] = this.pack(Reflect.get(error, key), depth)
      } catch {
        // The error matters more than a field that cannot cross. The other side will meet no part of that field.
        for (const object of this.#objects.splice(objects)) this.#seen.delete(object)
        this.chunks.length = chunks
      }
    }
    return {
      name: String(name),
      message: String(message),
      code: typeof code === 'string' || typeof code === 'number' ? code : undefined,
      stack: this.keepStacks ? String(stack ?? '') : '',
      fields,
    }
  }

  #packBytes(type: string, bytes: Uint8Array): Tagged {
    this.chunks.push(bytes)
    return { $: type, v: bytes.length }
  }
}

class Decoder {
  readonly #seen: unknown[] = []
  #offset = 0

  constructor(private readonly bytes = new ArrayBuffer(0)) {}

  unpack(value: unknown): unknown {
    if (typeof value !== 'object' || value === null) return value
    return Object.hasOwn(value, '$') ? this.#unpackTagged(value as Tagged) : this.#unpackFields(value)
  }

  /** Works in place. `JSON.parse` made `__proto__` an own property, so assigning to it sets no prototype. */
  #unpackFields(value: object): object {
    const record = this.#keep(value as Record<string, unknown>)
    if (Array.isArray(value)) value.forEach((item, index) => (value[index] = this.unpack(item)))
    else for (const key of Object.keys(record)) record[key] = this.unpack(record[key])
    return record
  }

  #unpackTagged({ $: type, v }: Tagged): unknown {
    switch (type) {
      case 'undefined':
        return undefined
      case 'number':
        return Number(v)
      case 'bigint':
        return String(v).startsWith('-') ? -BigInt(`0x${String(v).slice(1)}`) : BigInt(`0x${v}`)
      case 'seen':
        return this.#seen[Number(v)]
      case 'Object':
        return this.#unpackFields(Object(v))
      case 'Date':
        return this.#keep(new Date(Number(v ?? NaN)))
      case 'RegExp':
        return this.#keep(new RegExp(...(v as [string, string])))
      case 'Map': {
        const map = this.#keep(new Map())
        const items = (v as unknown[]).map((item) => this.unpack(item))
        for (let index = 0; index < items.length; index += 2) map.set(items[index], items[index + 1])
        return map
      }
      case 'Set': {
        const set = this.#keep(new Set())
        for (const item of v as unknown[]) set.add(this.unpack(item))
        return set
      }
      case 'Error':
        return this.#unpackError(v as PackedError)
      case 'ArrayBuffer':
        return this.#keep(this.#take(v))
    }
    const View = VIEWS.get(type) ?? refuse('A value of an unknown type')
    return this.#keep(new View(this.#take(v)))
  }

  #unpackError({ fields, ...parts }: PackedError): Error {
    const error = this.#keep(toError(parts))
    for (const key of Object.keys(fields).filter(isErrorField))
      Reflect.set(error, key, this.unpack(fields[key]))
    return error
  }

  #keep<T>(value: T): T {
    this.#seen.push(value)
    return value
  }

  /** The next bytes. Each is given out once, so a short packet cannot stand for much memory. */
  #take(length: unknown): ArrayBuffer {
    if (typeof length !== 'number' || length < 0) refuse('A buffer without a length')
    return this.bytes.slice(this.#offset, (this.#offset += length))
  }
}

/** What an error keeps as it crosses. */
export interface ErrorFields {
  name: string
  message: string
  code?: string | number
  /** QuickJS's frames, without a heading. */
  stack: string
}

interface PackedError extends ErrorFields {
  /** Its other own fields, packed. */
  fields: Record<string, unknown>
}

/** Whether a key is none of those that every error has, such as `message`, `toString` and `__proto__`. */
function isErrorField(key: string): boolean {
  return key !== 'stack' && key !== 'code' && !(key in Error.prototype)
}

/** An `Error` of this side with the given fields. */
export function toError({ name, message, code, stack }: ErrorFields): Error {
  const error = new Error(String(message))
  Object.defineProperty(error, 'name', { value: String(name), writable: true, configurable: true })
  if (stack) error.stack = `${error.name}: ${error.message}\n${stack}`
  return typeof code === 'string' || typeof code === 'number' ? Object.assign(error, { code }) : error
}

/** Packs a value, or throws `NOT_CLONEABLE`. The host leaves stacks out, as they tell of its own code. */
export function encode(value: unknown, keepStacks = false): Packet {
  if (Array.isArray(value) && isPlain(value, 1)) return { text: JSON.stringify(value) }
  const encoder = new Encoder(keepStacks)
  const text = TAGGED + JSON.stringify(encoder.pack(value, 0))
  if (encoder.chunks.length === 0) return { text }
  const bytes = new Uint8Array(encoder.chunks.reduce((size, chunk) => size + chunk.length, 0))
  let offset = 0
  for (const chunk of encoder.chunks) {
    bytes.set(chunk, offset)
    offset += chunk.length
  }
  return { text, bytes: bytes.buffer }
}

/** Unpacks a value into objects of this side. Throws if the packet is malformed. */
export function decode(text: string, bytes?: ArrayBuffer): unknown {
  const value: unknown = JSON.parse(text)
  return text[0] === TAGGED ? new Decoder(bytes).unpack(value) : value
}
