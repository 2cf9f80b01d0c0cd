import { checkText } from './json.js'

/** No declared id is longer, so a longer one need not be copied into wasm to be looked up. */
export const MAX_ID_LENGTH = 256

/** The id that a plugin means: as in its declarations, one without a dot is its own. */
export function idFrom(plugin: string, what: string, id: unknown): string {
  const text = checkText(what, id)
  return text.includes('.') ? text : `${plugin}.${text}`
}
