import { HostPlugin, type Profile } from 'mortise-engine'
import type { AppPlugin } from 'mortise-engine/services'
import { fill, h, region } from '../dom.js'
import { settings } from '../shelf.js'
import { Signal } from '../signal.js'
import { Tabs } from './tabs.js'

/** Shows each plugin's view in a tab, and tells `app` which of them has the focus. */
export class SidePanel extends HostPlugin {
  /** Fires when the user wants a view that its plugin has declared, and has not yet given. */
  readonly asked = new Signal<[name: string]>()
  readonly #tabs = new Tabs('Plugin views')
  /** The plugins whose views are in the panel. */
  readonly #shown = new Set<string>()
  /** The name of each plugin's declared view, which has a tab whether or not it is shown. */
  #offered: ReadonlyMap<string, string> = new Map()
  /** The view to bring forward whenever it appears: after a reload of the page, or of its plugin. */
  #wanted = settings.get('view') ?? 'preview'

  constructor(app: AppPlugin) {
    super({ name: 'sidePanel', displayName: 'Side panel', methods: [] })
    const empty = h('p', { class: 'empty' }, 'Turn on a plugin that has a view, and it appears here.')
    this.#tabs.changed.listen((name, chosen) => {
      empty.hidden = name !== undefined
      if (chosen) settings.prefer('view', (this.#wanted = name!))
      app.focus(name)
      if (chosen && name && !this.#shown.has(name)) this.asked.fire(name)
    })
    fill(region('side'), h('div', { class: 'bar' }, this.#tabs.list), empty, this.#tabs.panels)
  }

  override onActivation(): void {
    this.on('app', 'titleChanged', (name: string, title: string) =>
      this.#tabs.rename(name, title.trim() || name),
    )
  }

  /** Brings a plugin's view forward now, or as soon as it has one. */
  expect(name: string): void {
    this.#wanted = name
    if (this.#tabs.has(name)) this.#tabs.select(name)
  }

  /** Shows a view, and gives the function that takes it away. */
  show({ name, displayName = name }: Profile, view: Element): () => void {
    if (view instanceof HTMLIFrameElement) view.title = displayName
    this.#shown.add(name)
    this.#put(name, displayName, view)
    if (name === this.#wanted) this.#tabs.select(name)
    return () => this.#takeAway(name)
  }

  /** Keeps a tab for each of these views, by the name of its plugin. */
  offer(views: ReadonlyMap<string, string>): void {
    const before = this.#offered
    this.#offered = views
    for (const name of new Set([...before.keys(), ...views.keys()])) {
      if (this.#shown.has(name) || before.get(name) === views.get(name)) continue
      this.#takeAway(name)
      if (name === this.#wanted && views.has(name)) this.#tabs.select(name)
    }
  }

  #put(name: string, label: string, content: Element): void {
    if (!this.#tabs.has(name))
      return this.#tabs.add(name, label, content, (other) => other.localeCompare(name) > 0)
    this.#tabs.replace(name, content)
    this.#tabs.rename(name, label)
  }

  #takeAway(name: string): void {
    this.#shown.delete(name)
    const label = this.#offered.get(name)
    if (label === undefined) return this.#tabs.remove(name)
    const load = h('button', { onclick: () => this.asked.fire(name) }, 'Load this view')
    this.#put(name, label, h('div', { class: 'offered' }, load))
  }

  currentFocus(): string {
    return this.#tabs.selected ?? ''
  }

  focus(name: string): void {
    if (!this.#tabs.has(name)) throw new Error(`Plugin "${name}" has no view in the side panel.`)
    this.#tabs.select(name)
  }

  addView(profile: Profile, view: Element): void {
    this.#checkOwner(profile)
    if (!(view instanceof Element)) throw new Error('A view must be an element of the page.')
    this.show(profile, view)
  }

  removeView(profile: Profile): void {
    this.#checkOwner(profile)
    this.#takeAway(profile.name)
  }

  #checkOwner({ name }: Profile): void {
    const from = this.currentRequest?.from ?? name
    if (from !== name) throw new Error(`Plugin "${from}" may not change the view of "${name}".`)
  }
}
