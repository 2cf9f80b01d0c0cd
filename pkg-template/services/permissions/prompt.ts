import { html, styleSheet } from '../../dom/build.js'

/** What a person is asked. */
export interface PermissionQuestion {
  /** The plugin that calls. */
  from: string
  /** Where its code comes from. Empty for a plugin of the page itself. */
  origin: string
  /** The plugin that is called. */
  to: string
  /** The method that is called. */
  method: string
  /** The called plugin's explanation. */
  message?: string
  /** Whether the answer can be remembered. It cannot while the storage is out of use. */
  canRemember: boolean
  /** Whether this plugin has been denied since the page loaded. */
  deniedBefore: boolean
}

/** What a person answers. `always` and `never` are remembered. */
export type PermissionChoice = 'once' | 'always' | 'deny' | 'never'

// `:where` has no specificity, so any rule of the host's wins.
const STYLE = `
:where(.mortise-permission) {
  box-sizing: border-box; width: min(28rem, 100vw - 2rem); margin: auto; padding: 1.5rem;
  border: 1px solid color-mix(in srgb, CanvasText 25%, Canvas); border-radius: 0.75rem;
  font: 0.9375rem/1.45 system-ui, sans-serif; overflow-wrap: anywhere; box-shadow: 0 1rem 3rem #0005;
}
:where(.mortise-permission)::backdrop { background: #0007 }
:where(.mortise-permission h2) { margin: 0; font-size: 1.125rem }
:where(.mortise-permission p) { margin: 0.5rem 0 0 }
:where(.mortise-permission blockquote) {
  margin: 1rem 0 0; padding-inline-start: 0.75rem; border-inline-start: 3px solid GrayText;
}
:where(.mortise-permission label) { display: flex; gap: 0.5rem; align-items: center; margin-top: 1rem }
:where(.mortise-permission-buttons) { display: flex; flex-wrap: wrap; gap: 0.5rem; justify-content: end; margin-top: 1.5rem }
:where(.mortise-permission button) {
  padding: 0.45rem 0.9rem; border: 1px solid GrayText; border-radius: 0.4rem;
  background: ButtonFace; color: ButtonText; font: inherit; cursor: pointer;
}`

/** Longer text is cut, so that it cannot push the question or the buttons out of sight. */
const MAX_NAME = 80
const MAX_MESSAGE = 400

/** Asks in a modal dialog. Escape denies, and so does `signal`, which also closes the dialog. */
export function showPrompt(question: PermissionQuestion, signal: AbortSignal): Promise<PermissionChoice> {
  return new Promise((resolve) => {
    const { from, origin, to, method, message, canRemember, deniedBefore } = question
    const sheet = styleSheet(STYLE)

    const finish = (choice: PermissionChoice) => {
      signal.removeEventListener('abort', deny)
      // Closing, not just removing, gives the focus back to where it was.
      dialog.close()
      dialog.remove()
      document.adoptedStyleSheets = document.adoptedStyleSheets.filter((other) => other !== sheet)
      resolve(choice)
    }
    const deny = () => finish('deny')
    const button = (label: string, choose: () => PermissionChoice) => {
      const node = html('button', { type: 'button' }, label)
      // The second half of a double click was meant for the prompt before this one.
      node.onclick = (event) => void (event.detail < 2 && finish(choose()))
      return node
    }

    const never = html('input', { type: 'checkbox' })
    const denyButton = button('Deny', () => (never.checked ? 'never' : 'deny'))
    denyButton.autofocus = true
    const dialog = html(
      'dialog',
      {
        class: 'mortise-permission',
        role: 'alertdialog',
        'aria-labelledby': 'mortise-permission-title',
        'aria-describedby': 'mortise-permission-details',
      },
      html(
        'h2',
        { id: 'mortise-permission-title' },
        'Allow “',
        quoted(from),
        '” to call ',
        quoted(to),
        '.',
        quoted(method),
        '?',
      ),
      html(
        'div',
        { id: 'mortise-permission-details' },
        // An origin is never cut: its end is the part that matters.
        html(
          'p',
          {},
          origin ? `This plugin comes from ${origin}.` : 'This plugin runs inside this application.',
        ),
        !!message && html('blockquote', { dir: 'auto' }, cut(message, MAX_MESSAGE)),
      ),
      canRemember && deniedBefore && html('label', {}, never, 'If I deny this, do not ask again'),
      html(
        'div',
        { class: 'mortise-permission-buttons' },
        denyButton,
        canRemember && button('Always allow', () => 'always'),
        button('Allow once', () => 'once'),
      ),
    )
    dialog.onclose = deny
    signal.addEventListener('abort', deny)
    document.adoptedStyleSheets = [...document.adoptedStyleSheets, sheet]
    document.body.append(dialog)
    dialog.showModal()
  })
}

/** A plugin's text, kept from turning the direction of the sentence around it. */
function quoted(text: string): HTMLElement {
  return html('bdi', {}, cut(text.replace(/\p{Bidi_Control}/gu, ''), MAX_NAME))
}

function cut(text: string, length: number): string {
  return text.length > length ? `${text.slice(0, length)}…` : text
}
