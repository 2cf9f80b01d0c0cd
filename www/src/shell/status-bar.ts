import { Plugin, type Profile } from 'mortise-engine'
import { h, region } from '../dom.js'
import { distinctLabel, textOf } from '../text.js'

interface Status {
  key?: unknown
  type?: unknown
  title?: unknown
}

function item(label: string, { key, type, title }: Status): HTMLElement {
  const text = textOf(title ?? key)
  const mark = h('i', { class: key === 'loading' ? 'spinner' : 'dot', 'data-type': textOf(type) })
  return h('span', { title: text }, mark, h('b', {}, label), h('span', { class: 'clip' }, text))
}

/** Shows what each active plugin last said in its `statusChanged` event. */
export class StatusBar extends Plugin {
  /** Where the declared status items go. */
  readonly items = h('div', { class: 'status-items' })
  readonly #statuses = new Map<string, Status>()
  readonly #labels = new Map<string, string>()

  constructor() {
    super({ name: 'statusBar', displayName: 'Status bar', methods: [] })
  }

  override onActivation(): void {
    region('status').append(this.items)
    this.on('manager', 'pluginDeactivated', ({ name }: Profile) => this.#show(name, name, undefined))
  }

  /** Listens from the moment of registration, so a status sent during activation is not missed. */
  follow({ name, displayName = name }: Profile): void {
    this.off(name, 'statusChanged')
    this.on(name, 'statusChanged', (status?: Status) => this.#show(name, displayName, status))
  }

  #show(name: string, label: string, status: Status | undefined): void {
    if (status?.key === undefined || status.key === 'none') {
      this.#statuses.delete(name)
      this.#labels.delete(name)
    } else {
      this.#statuses.set(name, status)
      this.#labels.set(name, label)
    }
    const names = [...this.#statuses.keys()].toSorted()
    for (const shown of region('status').querySelectorAll(':scope > span')) shown.remove()
    this.items.before(
      ...names.map((each) => item(distinctLabel(each, this.#labels), this.#statuses.get(each)!)),
    )
  }
}
