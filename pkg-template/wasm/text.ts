// UTF-8 for the generated glue: the platform's codecs, or stand-ins where it has none, as in Jest's jsdom.

class Encoder {
  encode(text: string): Uint8Array {
    // encodeURIComponent throws on half a surrogate pair, where TextEncoder writes U+FFFD.
    const bytes = unescape(encodeURIComponent(text.replace(/\p{Surrogate}/gu, '\ufffd')))
    return Uint8Array.from(bytes, (byte) => byte.charCodeAt(0))
  }
}

class Decoder {
  decode(bytes: Iterable<number> = []): string {
    return decodeURIComponent(Array.from(bytes, (byte) => `%${byte.toString(16).padStart(2, '0')}`).join(''))
  }
}

/** Turns strings into the bytes that the kernel reads. */
export const TextEncoder: new () => Encoder = globalThis.TextEncoder ?? Encoder

/** Turns the kernel's bytes into strings. */
export const TextDecoder: new () => { decode(bytes?: Uint8Array): string } = globalThis.TextDecoder ?? Decoder
