import type { StatusBarItem } from 'mortise-engine/contributions'
import { fill, h } from '../dom.js'
import type { Workbench } from '../workbench.js'

/** Shows the declared status items, after what plugins say of their state. */
export function showStatusItems({ contributions, statusBar, reportFor }: Workbench): void {
  let drawn = ''

  function element({ owner, text, tooltip, run }: StatusBarItem): HTMLElement {
    const title = tooltip ? `${tooltip} (${owner})` : `From ${owner}`
    if (!run) return h('span', { class: 'clip', title }, text)
    return h('button', { class: 'quiet', title, onclick: () => run().catch(reportFor(owner)) }, text)
  }

  function draw() {
    const items = contributions.statusBarItems()
    // Drawing the same again would take the focus from an item.
    if (JSON.stringify(items) === drawn) return
    drawn = JSON.stringify(items)
    const side = (alignment: string) => items.filter((item) => item.alignment === alignment).map(element)
    fill(statusBar.items, ...side('left'), h('i', { class: 'gap' }), ...side('right'))
  }

  contributions.watch(draw)
  draw()
}
