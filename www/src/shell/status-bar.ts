import { Plugin, type Profile } from 'mortise-engine'
import { fill, h, region } from '../dom.js'
import { textOf } from '../text.js'

interface Status {
  key?: unknown
  type?: unknown
  title?: unknown
}

/** Shows what each active plugin last said in its `statusChanged` event. */
export class StatusBar extends Plugin {
  readonly #items = new Map<string, HTMLElement>()

  constructor() {
    super({ name: 'statusBar', displayName: 'Status bar', methods: [] })
  }

  override onActivation(): void {
    this.on('manager', 'pluginDeactivated', ({ name }: Profile) => this.#show(name, name, undefined))
  }

  /** Listens from the moment of registration, so a status sent during activation is not missed. */
  follow({ name, displayName = name }: Profile): void {
    this.off(name, 'statusChanged')
    this.on(name, 'statusChanged', (status?: Status) => this.#show(name, displayName, status))
  }

  #show(name: string, label: string, status: Status | undefined): void {
    if (status?.key === undefined || status.key === 'none') this.#items.delete(name)
    else {
      const text = textOf(status.title ?? status.key)
      const mark = h('i', status.key === 'loading' ? { class: 'spinner' } : { class: 'dot' })
      mark.dataset.type = textOf(status.type)
      this.#items.set(
        name,
        h('span', { title: text }, mark, h('b', {}, label), h('span', { class: 'clip' }, text)),
      )
    }
    const names = [...this.#items.keys()].toSorted()
    fill(region('status'), ...names.map((key) => this.#items.get(key)))
  }
}
