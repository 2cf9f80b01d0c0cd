import { refusal } from './refusal.js'

/** Bytes in lower-case hexadecimal. */
export function toHex(bytes: ArrayBuffer): string {
  return Array.from(new Uint8Array(bytes), (byte) => byte.toString(16).padStart(2, '0')).join('')
}

/** The bytes of text that is known to be hexadecimal. */
export function fromHex(text: string): Uint8Array<ArrayBuffer> {
  return Uint8Array.from(text.match(/../g) ?? [], (digits) => Number.parseInt(digits, 16))
}

/** The SHA-256 of bytes, in hexadecimal. */
export async function digest(bytes: Uint8Array): Promise<string> {
  if (!crypto.subtle) throw refusal('Packages need a secure page: serve it over https or from localhost.')
  return toHex(await crypto.subtle.digest('SHA-256', bytes as BufferSource))
}
