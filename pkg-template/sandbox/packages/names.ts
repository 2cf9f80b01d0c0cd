// File names that are not UTF-8. A zip does not say what they are instead.

const JAPANESE = String.raw`[\u3041-\u30ff\u4e00-\u9fff]`
/** An accent in a Western name can be valid Shift-JIS too, but gives one such letter beside Latin ones. */
const READS_AS_JAPANESE = new RegExp(`${JAPANESE}{2}|(?<![a-z])${JAPANESE}(?![a-z])`, 'i')

/**
 * A name as Japanese Windows writes it, or `undefined` to leave it to the zip's own default. Read as that,
 * the second byte of many a Japanese letter would be a backslash, and split the name in two.
 */
export function decodeJapaneseName(bytes: Uint8Array, encoding: string): string | undefined {
  if (encoding === 'utf-8') return undefined
  try {
    const name = new TextDecoder('shift_jis', { fatal: true }).decode(bytes)
    return READS_AS_JAPANESE.test(name) ? name : undefined
  } catch {
    return undefined
  }
}
