import { html } from '../dom/build.js'

/** A tab list and its panels, with the keys of the ARIA tabs pattern. */
export class Tabs {
  readonly list = html('div', { role: 'tablist', 'aria-label': 'Inspector views' })
  readonly tabs: HTMLElement[]
  selected = 0
  readonly #panels: HTMLElement[]

  constructor(pages: { title: string; element: HTMLElement }[], onSelect: () => void) {
    this.#panels = pages.map(({ element }) => element)
    this.tabs = pages.map(({ title, element }, index) => {
      const tab = html(
        'button',
        { role: 'tab', id: `tab-${index}`, 'aria-controls': `panel-${index}` },
        title,
      )
      element.id = `panel-${index}`
      element.setAttribute('role', 'tabpanel')
      element.setAttribute('aria-labelledby', tab.id)
      tab.addEventListener('click', () => {
        this.#select(index)
        onSelect()
      })
      return tab
    })
    this.list.append(...this.tabs)
    this.list.addEventListener('keydown', (event) => this.#move(event))
    this.#select(0)
  }

  #select(selected: number): void {
    this.selected = selected
    this.tabs.forEach((tab, index) => {
      tab.setAttribute('aria-selected', String(index === selected))
      tab.tabIndex = index === selected ? 0 : -1
      this.#panels[index].hidden = index !== selected
    })
  }

  #move(event: KeyboardEvent): void {
    const targets: Record<string, number | undefined> = {
      ArrowLeft: this.selected - 1,
      ArrowRight: (this.selected + 1) % this.tabs.length,
      Home: 0,
      End: -1,
    }
    const target = targets[event.key]
    if (target === undefined || event.altKey || event.ctrlKey || event.metaKey) return
    event.preventDefault()
    const tab = this.tabs.at(target)!
    tab.focus()
    tab.click()
  }
}
