import { FileCode, FilePlus, FileText, Folder, Pencil, Trash2 } from 'lucide'
import { showContextMenu } from '../commands/menu.js'
import { fill, h, icon, iconButton, region } from '../dom.js'
import { field, showDialog } from '../shell/dialog.js'
import type { Workbench } from '../workbench.js'
import { normalize } from './workspace.js'

/** Shows the workspace as a tree, with buttons to make, rename and delete. */
export function showExplorer(workbench: Workbench): void {
  const { workspace, own } = workbench
  const tree = h('div', { class: 'scroll tree' })
  const askNew = () =>
    askPath('New file', 'Create', '', (path) => {
      workspace.create(path)
      workspace.open(path)
    })
  const askRename = (path: string) =>
    askPath(`Rename ${path}`, 'Rename', path, (to) => workspace.rename(path, to))
  const newFile = iconButton(FilePlus, 'New file', askNew)

  function askPath(title: string, action: string, value: string, use: (path: string) => void) {
    const input = h('input', { value, required: true, placeholder: 'contracts/Token.sol' })
    return showDialog({
      title,
      body: [field('Path', input)],
      action,
      submit: () => use(normalize(input.value.trim())),
    })
  }

  const askDelete = (path: string) =>
    showDialog({
      title: `Delete ${path}?`,
      body: [h('p', {}, 'This cannot be undone.')],
      action: 'Delete',
      risky: true,
      submit: () => workspace.remove(path),
    })

  function branch(folder: string, depth: number): HTMLElement {
    const items = workspace.list(folder).map(({ path, isDirectory }) => {
      const name = h('span', { class: 'clip' }, path.split('/').at(-1))
      const label = isDirectory
        ? h('span', { class: 'label' }, icon(Folder), name)
        : h(
            'button',
            {
              class: 'label',
              title: path,
              'aria-current': path === workspace.current ? 'true' : undefined,
              onclick: () => workspace.open(path),
            },
            icon(/\.(md|txt)$/i.test(path) ? FileText : FileCode),
            name,
          )
      const row = h(
        'div',
        {
          class: 'row',
          style: `--depth: ${depth}`,
          oncontextmenu: (event: MouseEvent) => showContextMenu(workbench, 'explorer/context', path, event),
        },
        label,
        iconButton(Pencil, `Rename ${path}`, () => askRename(path)),
        iconButton(Trash2, `Delete ${path}`, () => askDelete(path)),
      )
      return h('li', {}, row, isDirectory && branch(path, depth + 1))
    })
    return h('ul', {}, ...items)
  }

  function render() {
    const hadFocus = tree.contains(document.activeElement)
    fill(tree, workspace.list('').length ? branch('', 0) : h('p', { class: 'empty' }, 'No files yet.'))
    if (hadFocus) (tree.querySelector<HTMLElement>('[aria-current]') ?? newFile).focus()
  }

  own.handle('newFile', askNew)
  own.handle('renameFile', (path = workspace.current) => path && askRename(path))
  own.handle('deleteFile', (path = workspace.current) => path && askDelete(path))
  workspace.changed.listen((...[event]) => event !== 'fileSaved' && render())
  render()
  fill(region('files'), h('div', { class: 'bar' }, h('h2', {}, 'Files'), newFile), tree)
}
