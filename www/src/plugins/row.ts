import { ChevronRight, RotateCw, Trash2 } from 'lucide'
import { fill, h, icon } from '../dom.js'
import { showDialog } from '../shell/dialog.js'
import { messageOf } from '../text.js'
import type { Workbench } from '../workbench.js'
import type { Listing } from './catalog.js'
import { describeAnswers, describeReach } from './grants.js'

const SILENT = 'Its page has said nothing, and may not have loaded. Check its address.'

/** One plugin in the list. It is updated in place, so that it keeps the focus and stays unfolded. */
export class Row {
  readonly element: HTMLElement
  readonly #workbench: Workbench
  readonly #summary = h('button', { class: 'label', 'aria-expanded': 'false', onclick: () => this.#fold() })
  readonly #label = h('span', { class: 'clip' })
  readonly #switch = h('button', { role: 'switch', onclick: () => this.#toggle() })
  readonly #failure = h('p', { class: 'problem' })
  readonly #details = h('div', { class: 'details stack', hidden: true })
  readonly #answers = h('div')
  #listing!: Listing

  constructor(workbench: Workbench) {
    this.#workbench = workbench
    this.element = h(
      'li',
      {},
      h('div', { class: 'row' }, this.#summary, this.#switch),
      this.#failure,
      this.#details,
    )
  }

  update(listing: Listing, label: string): void {
    const { catalog } = this.#workbench
    if (listing !== this.#listing) this.#describe(listing)
    const state = catalog.stateOf(listing.name)
    Object.assign(this.element.dataset, { plugin: listing.name, state })
    if (this.#label.textContent !== label) this.#label.textContent = this.#label.title = label
    this.#switch.ariaLabel = label
    this.#switch.ariaChecked = String(state !== 'off' && state !== 'failed')
    this.#switch.title = `${label}: ${state === 'waiting' ? 'starts when it is used' : state}`
    this.#failure.textContent = state === 'silent' ? SILENT : (catalog.failureOf(listing.name) ?? '')
  }

  async showAnswers(): Promise<void> {
    if (this.#details.hidden) return
    const { permissions } = this.#workbench
    const shown = await permissions.list().then(
      (answers) =>
        describeAnswers(
          answers.filter(({ from }) => from === this.#listing.name),
          permissions,
        ),
      (error) => h('p', { class: 'problem' }, messageOf(error)),
    )
    if (this.#answers.contains(document.activeElement)) this.#summary.focus()
    fill(this.#answers, shown)
  }

  #describe(listing: Listing): void {
    const { name, kind, source, description, uninstall } = listing
    this.#listing = listing
    fill(
      this.#summary,
      icon(ChevronRight),
      this.#label,
      h('small', {}, kind === 'language-server' ? 'server' : kind),
    )
    fill(
      this.#details,
      description && h('p', {}, description),
      h('p', { class: 'source' }, source),
      describeReach(listing),
      this.#answers,
      h(
        'div',
        { class: 'buttons' },
        h('button', { onclick: () => this.#workbench.catalog.reload(name) }, icon(RotateCw), 'Reload'),
        uninstall && h('button', { onclick: () => this.#askRemove() }, icon(Trash2), 'Remove'),
      ),
    )
  }

  #fold(): void {
    this.#details.hidden = !this.#details.hidden
    this.#summary.ariaExpanded = String(!this.#details.hidden)
    this.element.scrollIntoView({ block: 'nearest' })
    void this.showAnswers()
  }

  #toggle(): void {
    const { catalog, sidePanel } = this.#workbench
    const { name } = this.#listing
    if (this.#switch.ariaChecked === 'true') return void catalog.turnOff(name)
    sidePanel.expect(name)
    void catalog.turnOn(name)
  }

  #askRemove(): void {
    void showDialog({
      title: `Remove ${this.#label.textContent}?`,
      body: [h('p', {}, 'Its settings and the answers that you gave it are forgotten too. Your files stay.')],
      action: 'Remove',
      risky: true,
      submit: this.#listing.uninstall,
    })
  }
}
