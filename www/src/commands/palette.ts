import type { MenuItem } from 'mortise-engine/contributions'
import { fill, h } from '../dom.js'
import type { Workbench } from '../workbench.js'
import { keyOf, titleOf } from './labels.js'

/** More than fit the list several times over. Typing finds the rest. */
const MAX_SHOWN = 100

/** Lets the user find a command by typing, and run it. */
export function showPalette(workbench: Workbench): void {
  if (document.querySelector('dialog:modal')) return
  const all = workbench.contributions
    .menu('commandPalette')
    .toSorted((a, b) => titleOf(a).localeCompare(titleOf(b)))
  let shown: MenuItem[] = []
  let chosen = 0

  const list = h('ul', { id: 'palette-list', role: 'listbox', 'aria-label': 'Commands' })
  const empty = h('p', { class: 'empty', role: 'status' })
  const input = h('input', {
    role: 'combobox',
    placeholder: 'Type a command',
    'aria-label': 'Command',
    'aria-controls': list.id,
    autocomplete: 'off',
    oninput: filter,
    onkeydown,
  })
  const onclick = ({ target }: Event) => target === dialog && dialog.close()
  const dialog: HTMLDialogElement = h(
    'dialog',
    { class: 'palette', 'aria-label': 'Commands', onclick },
    input,
    list,
    empty,
  )

  function run(item: MenuItem) {
    dialog.close()
    item.run().catch(workbench.reportFor(item.owner))
  }

  // The owner's name is always shown, as any plugin may choose any title.
  function option(item: MenuItem, index: number) {
    return h(
      'li',
      { id: `palette-${index}`, role: 'option', onclick: () => run(item) },
      h('span', { class: 'clip' }, titleOf(item)),
      h('small', { class: 'clip' }, item.owner),
      keyOf(workbench, item.command),
    )
  }

  function choose(index: number) {
    chosen = index
    for (const [at, element] of [...list.children].entries()) element.ariaSelected = String(at === index)
    const element = list.children.item(index)
    element?.scrollIntoView({ block: 'nearest' })
    input.setAttribute('aria-activedescendant', element?.id ?? '')
  }

  function filter() {
    const words = input.value.toLowerCase().split(/\s+/)
    const matches = (item: MenuItem) =>
      words.every((word) => `${titleOf(item)} ${item.owner}`.toLowerCase().includes(word))
    shown = all.filter(matches).slice(0, MAX_SHOWN)
    fill(list, ...shown.map(option))
    list.hidden = shown.length === 0
    input.ariaExpanded = String(!list.hidden)
    empty.textContent = list.hidden ? 'No command matches.' : ''
    choose(0)
  }

  function onkeydown(event: KeyboardEvent) {
    const step = { ArrowDown: 1, ArrowUp: -1, Enter: 0 }[event.key]
    if (step === undefined || event.isComposing || shown.length === 0) return
    event.preventDefault()
    if (step === 0) run(shown[chosen])
    else choose((chosen + step + shown.length) % shown.length)
  }

  dialog.addEventListener('close', () => dialog.remove())
  document.body.append(dialog)
  dialog.showModal()
  filter()
}
