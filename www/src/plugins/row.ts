import { ChevronRight, RotateCw, Trash2 } from 'lucide'
import { fill, h, icon } from '../dom.js'
import { showDialog } from '../shell/dialog.js'
import { messageOf } from '../text.js'
import type { Workbench } from '../workbench.js'
import type { Listing } from './catalog.js'
import { describeAnswers, describeReach } from './grants.js'

/** One plugin in the list. It is updated in place, so that it keeps the focus and stays unfolded. */
export class Row {
  readonly element: HTMLElement
  readonly #workbench: Workbench
  readonly #summary = h('button', { class: 'label', 'aria-expanded': 'false', onclick: () => this.#fold() })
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

  update(listing: Listing): void {
    const { catalog } = this.#workbench
    if (listing !== this.#listing) this.#describe(listing)
    const state = catalog.stateOf(listing.name)
    Object.assign(this.element.dataset, { plugin: listing.name, state })
    this.#switch.ariaChecked = String(state === 'on' || state === 'starting')
    this.#switch.title = `${listing.label}: ${state}`
    this.#failure.textContent = catalog.failureOf(listing.name) ?? ''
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
    const { name, label, kind, source, description, uninstall } = listing
    this.#listing = listing
    this.#switch.ariaLabel = label
    fill(this.#summary, icon(ChevronRight), h('span', { class: 'clip' }, label), h('small', {}, kind))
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
    const { name, label, uninstall } = this.#listing
    void showDialog({
      title: `Remove ${label}?`,
      body: [h('p', {}, 'The answers that you gave it are forgotten too. Your files stay.')],
      action: 'Remove',
      risky: true,
      submit: async () => {
        await uninstall?.()
        await this.#workbench.permissions.revoke({ from: name })
      },
    })
  }
}
