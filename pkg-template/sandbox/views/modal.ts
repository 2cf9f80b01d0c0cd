import { html } from '../../dom/build.js'
import type { Shell } from './shell.js'

const SCRIM = 'rgb(0 0 0 / 0.4)'
const DIALOG =
  'width: 100%; height: 100%; max-width: none; max-height: none; margin: 0; padding: 0; border: 0'
const BOX = `position: absolute; inset: 0; margin: auto; width: fit-content; height: fit-content;
  max-width: 94%; overflow: hidden; border-radius: 8px; background: Canvas; color: CanvasText; color-scheme: light`
const BAR = `display: flex; gap: 16px; align-items: center; justify-content: space-between;
  padding: 8px; border-bottom: 1px solid #8885; font: 600 14px system-ui, sans-serif`

/**
 * The shell of a `modal`: a native dialog, which holds the focus and gives it back. The host draws its
 * heading and its Close button, so the user always sees whose it is and can leave.
 */
export function createModal(title: string, dismiss: () => void): Shell {
  const close = html('button', { type: 'button' }, 'Close')
  const box = html('div', { style: BOX }, html('div', { style: BAR }, title, close))
  const dialog = html('dialog', { style: DIALOG, 'aria-label': title }, box)

  let closesOnScrim = true
  close.addEventListener('click', dismiss)
  dialog.addEventListener('close', dismiss)
  dialog.addEventListener('click', ({ target }) => target === dialog && closesOnScrim && dismiss())

  return {
    element: dialog,
    update({ background, clickBgToClose }) {
      closesOnScrim = clickBgToClose !== false
      // A colour only: `url()` would have the host's page make a request for the script.
      dialog.style.backgroundColor = SCRIM
      if (typeof background === 'string') dialog.style.backgroundColor = background
      if (!dialog.open) dialog.showModal()
    },
    hold(frame) {
      frame.style.maxHeight = 'calc(94vh - 40px)'
      box.append(frame)
    },
    remove() {
      dialog.removeEventListener('close', dismiss)
      dialog.close()
      dialog.remove()
    },
  }
}
