import { autoUpdate, computePosition, flip, offset, shift, type Placement } from '@floating-ui/dom'
import { html } from '../../dom/build.js'
import type { Shell, ViewOptions } from './shell.js'

const PLACEMENT = /^(top|right|bottom|left)(-start|-end)?$/

/** A number, or `{ mainAxis, crossAxis, alignmentAxis }`, less whatever is not a number. */
function readOffset(given: unknown): Record<string, number> {
  const axes = typeof given === 'object' ? Object.entries(given ?? {}) : [['mainAxis', given]]
  return Object.fromEntries(axes.filter(([, value]) => Number.isFinite(value)))
}

/** The shell of a `popup`: a box that stays beside `anchor()`, the plugin's `ui`, or else at the top of the page. */
export function createPopup(anchor: () => Element | undefined): Shell {
  const element = html('div', { style: 'position: fixed; top: 0; left: 0; max-width: 100vw' })
  const pageTop = { getBoundingClientRect: () => new DOMRect(0, 0, innerWidth, 0) }
  let stopFollowing: (() => void) | undefined

  async function position(options: ViewOptions): Promise<void> {
    const placement = typeof options.position === 'string' && PLACEMENT.exec(options.position)?.[0]
    const { x, y } = await computePosition(anchor() ?? pageTop, element, {
      strategy: 'fixed',
      placement: (placement || 'bottom') as Placement,
      middleware: [offset(readOffset(options.offset)), flip(), shift()],
    })
    Object.assign(element.style, { left: `${x}px`, top: `${y}px` })
  }

  return {
    element,
    update(options) {
      stopFollowing?.()
      stopFollowing = autoUpdate(anchor() ?? pageTop, element, () => void position(options))
    },
    hold(frame) {
      frame.style.maxHeight = '100vh'
      element.append(frame)
    },
    remove() {
      stopFollowing?.()
      element.remove()
    },
  }
}
