import { html } from '../../dom/build.js'
import type { Shell } from './shell.js'

/** The shell of a `ui`: a plain box. */
export function createPanel(): Shell {
  const element = html('div')
  return {
    element,
    update({ visible, extended }) {
      element.hidden = visible === false
      element.toggleAttribute('data-extended', extended === true)
    },
    hold: (frame) => element.append(frame),
    remove: () => element.remove(),
  }
}
