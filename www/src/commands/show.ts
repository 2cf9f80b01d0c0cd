import { Command, Ellipsis, Settings } from 'lucide'
import { h, icon, iconButton, region } from '../dom.js'
import type { Workbench } from '../workbench.js'
import { followOpenFile } from './context.js'
import { listenToKeys, showKeys } from './keys.js'
import { showContextMenu, showMenu } from './menu.js'
import { showPalette } from './palette.js'
import { showSettings } from './settings-form.js'
import { showStatusItems } from './status-items.js'

function addEditorMenus(workbench: Workbench): void {
  const { pane, workspace } = workbench
  const more: HTMLElement = iconButton(Ellipsis, 'More actions', () => {
    const { left, bottom } = more.getBoundingClientRect()
    if (workspace.current) showMenu(workbench, 'editor/title', workspace.current, { x: left, y: bottom })
  })
  more.ariaHasPopup = 'menu'
  const update = () => (more.hidden = !workspace.current)
  workspace.changed.listen(update)
  update()
  pane.bar.append(more)
  pane.view.contentDOM.addEventListener('contextmenu', (event) => {
    if (workspace.current) showContextMenu(workbench, 'editor/context', workspace.current, event)
  })
}

/** Puts what plugins contribute into the interface: the palette, menus, keys, settings and status items. */
export function showContributions(workbench: Workbench): void {
  const { commands, own, theme, reportFor } = workbench
  const report = reportFor('workbench')
  own.handle('showCommands', () => showPalette(workbench))
  own.handle('showKeys', () => showKeys(workbench))
  own.handle('showSettings', () => showSettings(workbench).catch(report))
  own.handle('toggleTheme', () => theme.button.click())

  const button = (shape: typeof Command, label: string, id: string) =>
    h(
      'button',
      { class: 'quiet labelled', onclick: () => commands.execute(id).catch(report) },
      icon(shape),
      label,
    )
  region('top').append(
    button(Command, 'Commands', 'workbench.showCommands'),
    button(Settings, 'Settings', 'workbench.showSettings'),
  )
  followOpenFile(workbench)
  listenToKeys(workbench)
  addEditorMenus(workbench)
  showStatusItems(workbench)
}
