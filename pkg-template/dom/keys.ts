// Turns key presses into the spelling of key bindings. The host, frames and scripts' views must all do it alike.

/** How long a chord waits for its second key, in milliseconds. */
const CHORD_PATIENCE = 5000

const MODIFIER_KEYS = ['Control', 'Shift', 'Alt', 'AltGraph', 'Meta']

const BY_CODE: Record<string, string | undefined> = {
  Backquote: '`',
  Minus: '-',
  Equal: '=',
  BracketLeft: '[',
  BracketRight: ']',
  Backslash: '\\',
  Semicolon: ';',
  Quote: "'",
  Comma: ',',
  Period: '.',
  Slash: '/',
  Space: 'space',
  Pause: 'pausebreak',
  NumpadComma: 'numpad_separator',
}

/** The key's own letter or sign if a binding can spell it, else that of its place on a US keyboard. */
function nameOf({ key, code }: KeyboardEvent): string {
  if (code.startsWith('Numpad') && key.length === 1) {
    return BY_CODE[code] ?? code.replace(/^Numpad(?=\D)/, 'numpad_').toLowerCase()
  }
  if (/^[a-z\d`\-=[\]\\;',./]$/i.test(key)) return key.toLowerCase()
  const place = BY_CODE[code] ?? /^(?:Key|Digit)(.)$/.exec(code)?.[1]
  return (place ?? key.replace(/^Arrow/, '')).toLowerCase()
}

function strokeOf(event: KeyboardEvent): string {
  const { ctrlKey, shiftKey, altKey, metaKey } = event
  const held = [ctrlKey && 'ctrl', shiftKey && 'shift', altKey && 'alt', metaKey && 'meta']
  return [...held.filter(Boolean), nameOf(event)].join('+')
}

/** Whether the press belongs to something else: another handler, an input method, or a character typed with AltGr. */
function isTaken(event: KeyboardEvent): boolean {
  // A form's autofill sends a `keydown` that is no keyboard event.
  if (!event.key || event.defaultPrevented || event.isComposing) return true
  // Browsers on a Mac may report Option as AltGr, but then with `altKey` and without `ctrlKey`.
  const isOption = event.altKey && !event.ctrlKey
  return MODIFIER_KEYS.includes(event.key) || (event.getModifierState('AltGraph') && !isOption)
}

/** Follows one window's key presses, of which two may make a chord. */
export class KeyReader {
  #chord: { firstStroke: string; time: number } | undefined

  /** The one of `bound` that this press completes. A press that begins or ends a binding has no default action. */
  read(event: KeyboardEvent, bound: readonly string[]): string | undefined {
    if (isTaken(event) || (event.repeat && this.#chord)) return undefined
    const stroke = strokeOf(event)
    const chord = this.#chord
    this.#chord = undefined
    if (chord && event.timeStamp - chord.time < CHORD_PATIENCE) {
      event.preventDefault()
      return bound.find((keys) => keys === `${chord.firstStroke} ${stroke}`)
    }
    const match = bound.find((keys) => keys === stroke || keys.startsWith(`${stroke} `))
    if (match === undefined) return undefined
    event.preventDefault()
    if (match === stroke) return match
    this.#chord = { firstStroke: stroke, time: event.timeStamp }
    return undefined
  }
}
