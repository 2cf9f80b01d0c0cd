import { printable } from '../../common/printable.js'
import { MAX_ERROR_LENGTH } from './signals.js'

/** How the browsers word a use of another origin's window. */
const REACHED_OUT = /cross-origin (frame|object)|Blocked a frame|Sandbox access violation/
const ISOLATED =
  'A view is isolated, so it cannot read parent.reearth, parent.document or anything else of the page. ' +
  "It can ask its script, with parent.postMessage(data, '*')"
/** What a browser says in place of an error from another origin's script, and WebKit of any in a view. */
const WITHHELD = 'Script error.'

/** An error of a view's, in words that follow "has a ui that". The view may have sent anything. */
export function describeViewError({ text, line }: { text: unknown; line: unknown }): string {
  const shown = typeof text === 'string' ? printable(text.slice(0, MAX_ERROR_LENGTH)) : 'an error'
  if (shown === WITHHELD) {
    return `threw an error that the browser shows only in its console. One cause is common. ${ISOLATED}`
  }
  const place = Number.isInteger(line) && line !== 0 ? ` at line ${line}` : ''
  const hint = REACHED_OUT.test(shown) ? `. ${ISOLATED}` : ''
  return `threw${place}: ${shown.replace(/\.$/, '')}${hint}`
}
