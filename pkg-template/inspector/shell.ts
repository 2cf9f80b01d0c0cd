import { html } from '../dom/build.js'
import type { EngineSnapshot } from '../host/internal.js'
import { patch } from './patch.js'
import { Tabs } from './tabs.js'
import { ConsoleView } from './views/console.js'
import { GraphView } from './views/graph.js'
import { missingNotice } from './views/missing.js'
import { badge, button } from './views/parts.js'
import { PluginsView } from './views/plugins.js'
import { TimelineView } from './views/timeline.js'
import type { Context, View } from './views/view.js'
import { isStuck, WaitingView } from './views/waiting.js'

/** The frame round the views: tabs, the actions that they share, and the notice of what the host lacks. */
export class Shell {
  readonly element: HTMLElement
  readonly #context: Context
  readonly #views: View[]
  readonly #tabs: Tabs
  readonly #stuckCount = html('span')
  readonly #notice = html('div', { role: 'status' })

  constructor(context: Context) {
    const waiting = new WaitingView()
    this.#context = context
    this.#views = [
      new TimelineView(context),
      new PluginsView(),
      new GraphView(context),
      waiting,
      new ConsoleView(context),
    ]
    this.#tabs = new Tabs(this.#views, context.redraw)
    this.#tabs.tabs[this.#views.indexOf(waiting)].append(this.#stuckCount)
    const actions = html(
      'div',
      { class: 'actions' },
      button('Clear', context.clear),
      button('Export trace', () => this.#exportTrace()),
    )
    this.element = html(
      'section',
      { class: 'shell', 'aria-label': 'Plugin inspector' },
      html('div', { class: 'bar' }, this.#tabs.list, actions),
      this.#notice,
      ...this.#views.map((view) => view.element),
    )
  }

  draw(snapshot: EngineSnapshot): void {
    const stuck = snapshot.pending.filter(isStuck).length
    patch(this.#stuckCount, stuck > 0 && ' ', stuck > 0 && badge(String(stuck), 'warning'))
    patch(this.#notice, missingNotice(this.#context))
    this.#views[this.#tabs.selected].draw(snapshot)
  }

  #exportTrace(): void {
    const trace = this.#context.trace()
    const href = URL.createObjectURL(new Blob([JSON.stringify(trace)], { type: 'application/json' }))
    html('a', { href, download: 'mortise-trace.json' }).click()
    setTimeout(() => URL.revokeObjectURL(href))
  }
}
