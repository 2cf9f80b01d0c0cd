import type { MenuItem } from 'mortise-engine/contributions'
import { h } from '../dom.js'
import type { Workbench } from '../workbench.js'
import { contextOf } from './context.js'
import { keyOf } from './labels.js'

const MARGIN = 4

/** Shows the menu `id` for a file, at a point of the window. Its commands get the file's path. */
export function showMenu(workbench: Workbench, id: string, path: string, at: { x: number; y: number }): void {
  const items = workbench.contributions.menu(id, contextOf(workbench, path))
  const opener = document.activeElement

  function close() {
    if (opener instanceof HTMLElement) opener.focus()
    menu.remove()
  }

  function entry(item: MenuItem, index: number) {
    function onclick() {
      close()
      item.run(path).catch(workbench.reportFor(item.owner))
    }
    const button = h(
      'button',
      { role: 'menuitem', tabIndex: -1, disabled: !item.enabled, title: `From ${item.owner}`, onclick },
      h('span', { class: 'clip' }, item.shortTitle ?? item.title),
      keyOf(workbench, item.command),
    )
    return index > 0 && items[index - 1].group !== item.group ? [h('hr'), button] : [button]
  }

  function onkeydown(event: KeyboardEvent) {
    const buttons = [...menu.querySelectorAll<HTMLElement>('button:enabled')]
    const now = buttons.findIndex((button) => button === document.activeElement)
    const to = { ArrowDown: now + 1, ArrowUp: now - 1, Home: 0, End: -1 }[event.key]
    if (to !== undefined) buttons.at(to % buttons.length)?.focus()
    else if (event.key === 'Escape' || event.key === 'Tab') close()
    else return
    event.preventDefault()
  }

  const menu: HTMLElement = h(
    'div',
    { class: 'menu', role: 'menu', 'aria-label': path, tabIndex: -1, onkeydown },
    ...items.flatMap(entry),
  )
  // Also for a click in a plugin's frame, of which the page hears nothing else.
  menu.addEventListener('focusout', () =>
    setTimeout(() => menu.contains(document.activeElement) || menu.remove()),
  )
  document.body.append(menu)
  menu.style.left = `${Math.max(MARGIN, Math.min(at.x, innerWidth - menu.offsetWidth - MARGIN))}px`
  menu.style.top = `${Math.max(MARGIN, Math.min(at.y, innerHeight - menu.offsetHeight - MARGIN))}px`
  const first = menu.querySelector<HTMLElement>('button:enabled') ?? menu
  first.focus()
}

/** Shows a menu in place of the browser's, which Shift still gives. */
export function showContextMenu(workbench: Workbench, id: string, path: string, event: MouseEvent): void {
  if (event.shiftKey && event.button === 2) return
  event.preventDefault()
  showMenu(workbench, id, path, event)
}
