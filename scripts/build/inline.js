// Writes the wasm as a JavaScript string; pkg-template/wasm/decode.ts reads it back.
//
// Base64 spreads a byte over its neighbours' characters and so hides repeats from gzip. Here a byte always
// has the same spelling: one character if it is among the most frequent, else an escape and one character.

/** Printable ASCII, less what needs care in a string literal, a template or an inline script. */
const SAFE = Array.from({ length: 95 }, (_, index) => String.fromCharCode(32 + index))
  .filter((character) => !'"\'`\\<$'.includes(character))
  .join('')
const DIGITS = SAFE.slice(0, -2)
const PREFIXES = ['', ...SAFE.slice(-2)]

/** The source of a module that holds these bytes. */
export function inlineSource(bytes) {
  const counts = new Uint32Array(256)
  for (const byte of bytes) counts[byte]++
  const byRank = [...counts.keys()].toSorted((a, b) => counts[b] - counts[a])
  const spellings = []
  for (const [rank, byte] of byRank.entries()) {
    spellings[byte] = PREFIXES[Math.floor(rank / DIGITS.length)] + DIGITS[rank % DIGITS.length]
  }
  return [
    `export const size: number = ${bytes.length}`,
    `export const spellings: string = '${spellings.join('$')}'`,
    `export const text: string = '${Array.from(bytes, (byte) => spellings[byte]).join('')}'`,
    '',
  ].join('\n')
}
