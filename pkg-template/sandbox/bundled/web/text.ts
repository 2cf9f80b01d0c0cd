import { ask } from './host.js'

/** The bytes of a buffer, or those that a view of one shows. */
export function bytesOf(source: unknown): Uint8Array | undefined {
  if (ArrayBuffer.isView(source)) return new Uint8Array(source.buffer, source.byteOffset, source.byteLength)
  return source instanceof ArrayBuffer ? new Uint8Array(source) : undefined
}

const isContinuation = (byte: number | undefined) => byte !== undefined && byte >> 6 === 0b10

export class TextEncoder {
  get encoding(): string {
    return 'utf-8'
  }

  encode(text: unknown = ''): Uint8Array {
    return ask('encodeText', String(text))
  }

  encodeInto(text: unknown, destination: Uint8Array): { read: number; written: number } {
    const source = String(text)
    // A code unit takes a byte at least. The one beyond that keeps a surrogate pair whole.
    const bytes = this.encode(source.slice(0, destination.length + 1))
    let written = Math.min(bytes.length, destination.length)
    while (isContinuation(bytes[written])) written--
    const fitting = bytes.subarray(0, written)
    destination.set(fitting)
    const read =
      written === bytes.length ? source.length : ask('decodeText', fitting, 'utf-8', false, true).length
    return { read, written }
  }
}

let lastStream = 0

export class TextDecoder {
  readonly encoding: string
  readonly fatal: boolean
  readonly ignoreBOM: boolean
  /** The platform's decoder that holds the bytes left over from the last chunk. */
  #stream?: number

  constructor(label: unknown = 'utf-8', options?: TextDecoderOptions) {
    this.encoding = label === 'utf-8' ? label : ask('encodingOf', String(label))
    this.fatal = Boolean(options?.fatal)
    this.ignoreBOM = Boolean(options?.ignoreBOM)
  }

  decode(source: unknown = new Uint8Array(), options?: TextDecodeOptions): string {
    const bytes = bytesOf(source)
    if (!bytes) throw new TypeError('TextDecoder.decode needs an ArrayBuffer or a view of one.')
    const continues = Boolean(options?.stream)
    if (this.#stream === undefined) {
      if (!continues) return ask('decodeText', bytes, this.encoding, this.fatal, this.ignoreBOM)
      this.#stream = ++lastStream
      ask('openStream', this.#stream, this.encoding, this.fatal, this.ignoreBOM)
    }
    const stream = this.#stream
    if (!continues) this.#stream = undefined
    return ask('decodeStream', stream, bytes, continues)
  }
}
