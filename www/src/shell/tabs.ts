import { h } from '../dom.js'
import { Signal } from '../signal.js'
import { distinctLabel } from '../text.js'

let nextId = 0

/** A tab list and its panels. A panel is hidden, never moved, because moving a frame reloads it. */
export class Tabs {
  readonly list: HTMLElement
  readonly panels = h('div', { class: 'panels' })
  /** Fires when the shown tab changes, and says whether someone asked for that tab. */
  readonly changed = new Signal<[name: string | undefined, chosen: boolean]>()
  selected: string | undefined
  readonly #tabs = new Map<string, { tab: HTMLElement; panel: HTMLElement }>()
  readonly #labels = new Map<string, string>()

  constructor(label: string) {
    const onkeydown = (event: KeyboardEvent) => this.#move(event)
    this.list = h('div', { role: 'tablist', 'aria-label': label, onkeydown })
  }

  has(name: string): boolean {
    return this.#tabs.has(name)
  }

  /** Adds a tab, before the first for which `precedes` holds, or else last. */
  add(name: string, label: string, content: Node, precedes?: (other: string) => boolean): void {
    const id = `tab-${nextId++}`
    const onclick = () => this.select(name)
    const tab = h('button', { type: 'button', role: 'tab', id, 'aria-controls': `${id}-panel`, onclick })
    const panel = h('div', { role: 'tabpanel', id: `${id}-panel`, 'aria-labelledby': id }, content)
    tab.dataset.name = name
    const next = this.#names().find((other) => precedes?.(other))
    this.list.insertBefore(tab, next === undefined ? null : this.#tabs.get(next)!.tab)
    this.panels.append(panel)
    this.#tabs.set(name, { tab, panel })
    this.rename(name, label)
    this.#show(this.selected ?? name, false)
  }

  /** Gives a tab another content, and leaves it where it is. */
  replace(name: string, content: Node): void {
    this.#tabs.get(name)?.panel.replaceChildren(content)
  }

  remove(name: string): void {
    this.#tabs.get(name)?.tab.remove()
    this.#tabs.get(name)?.panel.remove()
    this.#tabs.delete(name)
    this.#labels.delete(name)
    this.#showLabels()
    if (this.selected === name) this.#show(this.#names()[0], false)
  }

  rename(name: string, label: string): void {
    if (this.has(name)) this.#labels.set(name, label)
    this.#showLabels()
  }

  select(name: string): void {
    this.#show(name, true)
    this.#tabs.get(name)?.tab.scrollIntoView({ block: 'nearest', inline: 'nearest' })
  }

  #names(): string[] {
    return [...this.list.querySelectorAll('button')].map((tab) => tab.dataset.name!)
  }

  #showLabels(): void {
    for (const [name, { tab }] of this.#tabs) tab.textContent = tab.title = distinctLabel(name, this.#labels)
  }

  #show(selected: string | undefined, chosen: boolean): void {
    for (const [name, { tab, panel }] of this.#tabs) {
      tab.ariaSelected = String(name === selected)
      tab.tabIndex = name === selected ? 0 : -1
      panel.hidden = name !== selected
    }
    if (selected === this.selected && !chosen) return
    this.selected = selected
    this.changed.fire(selected, chosen)
  }

  #move(event: KeyboardEvent): void {
    const names = this.#names()
    const at = names.indexOf(this.selected!)
    const to = { ArrowLeft: at - 1, ArrowRight: at + 1, Home: 0, End: -1 }[event.key]
    if (to === undefined) return
    event.preventDefault()
    const name = names.at(to % names.length)!
    this.select(name)
    this.#tabs.get(name)!.tab.focus()
  }
}
