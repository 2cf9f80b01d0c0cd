import { html } from '../../dom/build.js'
import type { EngineSnapshot, PluginSnapshot } from '../../host/internal.js'
import { patch } from '../patch.js'
import { badge, code, muted, note, scroller, table, type Column, type Tone } from './parts.js'
import type { View } from './view.js'

const tones: Record<PluginSnapshot['state'], Tone> = {
  inactive: 'plain',
  activating: 'busy',
  active: 'good',
  deactivating: 'busy',
}

function grantsOf({ permissions }: PluginSnapshot): HTMLElement {
  if (!permissions) return muted('no allowlist')
  if (permissions.length === 0) return muted('nothing')
  return html('ul', { class: 'grants' }, ...permissions.map((grant) => html('li', {}, code(grant))))
}

const count = (value: number) => (value > 0 ? String(value) : muted('0'))

const columns: Column<PluginSnapshot>[] = [
  { title: 'Plugin', cell: ({ name }) => code(name) },
  { title: 'State', cell: ({ state }) => badge(state, tones[state]) },
  { title: 'Kind', cell: ({ kind, connection }) => [kind, connection && muted(` · ${connection}`)] },
  { title: 'Running', style: 'number', cell: ({ running }) => count(running) },
  { title: 'Queued', style: 'number', cell: ({ queued }) => count(queued) },
  { title: 'Subscriptions', style: 'number', cell: ({ subscriptions }) => count(subscriptions) },
  { title: 'Grants', style: 'wide', cell: grantsOf },
]

/** Every registered plugin, with its state, kind, load and grants. */
export class PluginsView implements View {
  readonly title = 'Plugins'
  readonly #list = scroller('Registered plugins')
  readonly element = html('div', {}, this.#list)

  draw({ plugins }: EngineSnapshot): void {
    const rows = plugins.toSorted((a, b) => a.name.localeCompare(b.name))
    patch(
      this.#list,
      rows.length > 0 ? table(columns, rows, ({ name }) => name) : note('No plugin is registered.'),
    )
  }
}
