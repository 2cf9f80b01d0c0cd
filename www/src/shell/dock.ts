import { Eraser } from 'lucide'
import type { Engine } from 'mortise-engine'
import { mountInspector } from 'mortise-engine/inspector'
import { fill, h, iconButton, region } from '../dom.js'
import { Tabs } from './tabs.js'
import type { Terminal } from './terminal.js'

/** Shows the terminal and the inspector. The inspector records from the start, also while hidden. */
export function showDock(engine: Engine, terminal: Terminal): void {
  const tabs = new Tabs('Tools')
  const clear = iconButton(Eraser, 'Clear the terminal', () => fill(terminal.element))
  const inspector = h('div', { class: 'inspector' })
  tabs.changed.listen((name) => {
    clear.hidden = name !== 'terminal'
    document.body.dataset.dock = name
  })
  tabs.add('terminal', 'Terminal', terminal.element)
  tabs.add('inspector', 'Inspector', inspector)
  fill(region('dock'), h('div', { class: 'bar' }, tabs.list, clear), tabs.panels)
  mountInspector(engine, inspector)
}
