// Loaded only for a script whose host can place views.
import type { ViewKind } from '../script/protocol.js'
import { createModal } from './modal.js'
import { createPanel } from './panel.js'
import { createPopup } from './popup.js'
import { View, type ViewContext } from './view.js'

/** The three views of one script, all closed. */
export function createViews(context: ViewContext): Map<ViewKind, View> {
  const ui = new View('ui', context, createPanel)
  return new Map([
    ['ui', ui],
    ['modal', new View('modal', context, (dismiss) => createModal(context.title, dismiss))],
    ['popup', new View('popup', context, () => createPopup(() => ui.element))],
  ])
}
