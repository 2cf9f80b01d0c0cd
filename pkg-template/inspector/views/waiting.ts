import { html } from '../../dom/build.js'
import type { EngineSnapshot, PendingSnapshot } from '../../host/internal.js'
import { patch } from '../patch.js'
import { clip } from '../preview.js'
import { badge, code, duration, muted, note, ROW_LIMIT, scroller, table, type Column } from './parts.js'
import type { View } from './view.js'

/** Whether something has been pending for long enough that a person would notice. */
export const isStuck = ({ age }: PendingSnapshot) => age >= 1000

const columns: Column<PendingSnapshot>[] = [
  {
    title: 'Age',
    style: 'number',
    cell: (row) => badge(duration(row.age), isStuck(row) ? 'warning' : 'plain'),
  },
  { title: 'Kind', cell: ({ kind }) => kind },
  { title: 'From', cell: ({ from }) => (from === undefined ? muted('the host') : code(from)) },
  { title: 'What', cell: ({ to, method }) => code(clip(method ? `${to}.${method}` : to)) },
  { title: 'State', cell: ({ state }) => state },
  { title: 'Waits for', style: 'wide', cell: ({ waitsFor }) => clip(waitsFor) },
]

/** Calls, activations and prompts that have not ended, oldest first, and what holds each of them. */
export class WaitingView implements View {
  readonly title = 'Waiting'
  readonly #list = scroller('Pending work')
  readonly element = html('div', {}, this.#list)

  draw({ pending }: EngineSnapshot): void {
    if (pending.length === 0) return patch(this.#list, note('Nothing is waiting.'))
    const rows = pending.toSorted((a, b) => b.age - a.age).slice(0, ROW_LIMIT)
    patch(
      this.#list,
      table(columns, rows, ({ kind, id }) => `${kind} ${id}`),
      pending.length > rows.length && note(`The oldest ${rows.length} of ${pending.length}.`),
    )
  }
}
