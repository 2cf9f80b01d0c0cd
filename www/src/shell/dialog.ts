import { h } from '../dom.js'
import { messageOf } from '../text.js'

interface Question {
  title: string
  body: (Node | false | undefined)[]
  /** The label of the button that agrees. Without one, the dialog only informs. */
  action?: string
  /** Puts the focus on Cancel, so that a stray Enter does not agree. */
  risky?: boolean
  /** Runs on agreement. If it throws, the dialog stays open with the message and what was typed. */
  submit?(): unknown
}

/** Shows a modal dialog, and says whether the user agreed. */
export function showDialog({ title, body, action, risky, submit }: Question): Promise<boolean> {
  const problem = h('p', { class: 'problem', role: 'alert' })
  const agree = h('button', { class: 'primary' }, action)
  const cancel = h(
    'button',
    { type: 'button', autofocus: risky, onclick: () => dialog.close() },
    action ? 'Cancel' : 'Close',
  )

  async function onsubmit(event: Event) {
    event.preventDefault()
    if (agree.ariaBusy) return
    agree.ariaBusy = 'true'
    try {
      await submit?.()
      dialog.close('agreed')
    } catch (error) {
      problem.textContent = messageOf(error)
    }
    agree.ariaBusy = null
  }

  const buttons = h('div', { class: 'buttons' }, cancel, action && agree)
  const form = h('form', { onsubmit }, h('h2', {}, title), ...body, problem, buttons)
  const dialog: HTMLDialogElement = h('dialog', { class: 'dialog', 'aria-label': title }, form)
  document.body.append(dialog)
  dialog.showModal()
  return new Promise((resolve) =>
    dialog.addEventListener('close', () => {
      dialog.remove()
      resolve(dialog.returnValue === 'agreed')
    }),
  )
}

/** A form control under its label. */
export function field(label: string, control: HTMLElement): HTMLElement {
  control.spellcheck = false
  return h('label', { class: 'field' }, h('span', {}, label), control)
}
