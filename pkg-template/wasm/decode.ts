/** A wasm module written as a string, by scripts/build/inline.js. */
export interface InlinedWasm {
  /** The number of bytes. */
  size: number
  /** How each byte is spelled: as one character, or as an escape and one character. */
  spellings: string
  text: string
}

/** The module's bytes. */
export function decode({ size, spellings, text }: InlinedWasm): Uint8Array<ArrayBuffer> {
  // A row for each escape and row 0 for none, a column for each character. -1 marks an escape.
  const table = new Int16Array(128 * 128).fill(-1)
  for (const [byte, spelling] of spellings.split('$').entries()) {
    const last = spelling.charCodeAt(spelling.length - 1)
    table[spelling.length > 1 ? spelling.charCodeAt(0) * 128 + last : last] = byte
  }
  const bytes = new Uint8Array(size)
  for (let read = 0, written = 0; written < size; written++) {
    const first = text.charCodeAt(read++)
    const byte = table[first]
    bytes[written] = byte < 0 ? table[first * 128 + text.charCodeAt(read++)] : byte
  }
  return bytes
}
