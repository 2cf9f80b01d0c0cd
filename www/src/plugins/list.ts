import { fill, h, region } from '../dom.js'
import { distinctLabel } from '../text.js'
import type { Workbench } from '../workbench.js'
import { Row } from './row.js'

/** Shows the plugins that the user manages, with a search box and `addButton`. */
export function showPluginList(workbench: Workbench, addButton: HTMLElement): void {
  const { catalog, manager } = workbench
  const rows = new Map<string, Row>()
  const list = h('ul')
  const empty = h('p', { class: 'empty', hidden: true }, 'No plugin matches.')
  const search = h('input', {
    type: 'search',
    placeholder: 'Search plugins',
    'aria-label': 'Search plugins',
    oninput: render,
  })

  function render() {
    for (const [name, row] of rows) {
      if (catalog.listings.has(name)) continue
      row.element.remove()
      rows.delete(name)
    }
    const words = search.value.toLowerCase().split(/\s+/)
    const sorted = [...catalog.listings.values()].toSorted(
      (a, b) => a.label.localeCompare(b.label) || a.name.localeCompare(b.name),
    )
    const labels = new Map(sorted.map(({ name, label }) => [name, label]))
    sorted.forEach((listing, at) => {
      const { name, label, kind, description = '' } = listing
      const row = rows.get(name) ?? new Row(workbench)
      const searched = `${name} ${label} ${kind} ${description} ${catalog.stateOf(name)}`.toLowerCase()
      rows.set(name, row)
      row.update(listing, distinctLabel(name, labels))
      row.element.hidden = !words.every((word) => searched.includes(word))
      if (list.children[at] !== row.element) list.insertBefore(row.element, list.children[at] ?? null)
    })
    empty.hidden = !search.value || !!list.querySelector(':scope > :not([hidden])')
  }

  catalog.changed.listen(render)
  manager.subscribe('permissions', 'changed', () => rows.forEach((row) => row.showAnswers()))
  const bar = h('div', { class: 'bar' }, h('h2', {}, 'Plugins'), addButton)
  fill(region('plugins'), bar, search, h('div', { class: 'scroll' }, list, empty))
}
