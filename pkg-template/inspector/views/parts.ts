import { html, type Child } from '../../dom/build.js'

/** The most rows that a live table draws. */
export const ROW_LIMIT = 200

export type Tone = 'plain' | 'good' | 'busy' | 'warning' | 'bad'

/** One column of a table. `style` is a class of the style sheet. */
export interface Column<Row> {
  title: string
  style?: 'number' | 'wide' | 'optional'
  cell(row: Row): Child | Child[]
}

export function table<Row>(
  columns: Column<Row>[],
  rows: Row[],
  keyOf: (row: Row) => string | number,
): HTMLElement {
  const heads = columns.map(({ title, style }) => html('th', { scope: 'col', class: style }, title))
  const cellsOf = (row: Row) =>
    columns.map(({ style, cell }) => html('td', { class: style }, ...[cell(row)].flat()))
  return html(
    'table',
    {},
    html('thead', {}, html('tr', {}, ...heads)),
    html('tbody', {}, ...rows.map((row) => html('tr', { 'data-key': keyOf(row) }, ...cellsOf(row)))),
  )
}

/** A box that scrolls, by keyboard too. */
export function scroller(label: string): HTMLElement {
  return html('div', { class: 'scroller', role: 'group', 'aria-label': label, tabindex: 0 })
}

export function button(label: string, onClick: () => void): HTMLButtonElement {
  const element = html('button', { type: 'button' }, label)
  element.addEventListener('click', onClick)
  return element
}

export function badge(text: string, tone: Tone = 'plain'): HTMLElement {
  return html('span', { class: `badge ${tone}` }, text)
}

export function code(text: string): HTMLElement {
  return html('code', {}, text)
}

export function muted(text: string): HTMLElement {
  return html('span', { class: 'muted' }, text)
}

/** A sentence that stands in for rows that are not there. */
export function note(text: string): HTMLElement {
  return html('p', { class: 'note' }, text)
}

export function duration(milliseconds: number): string {
  if (milliseconds >= 1000) return `${(milliseconds / 1000).toFixed(1)} s`
  return `${milliseconds.toFixed(milliseconds < 10 ? 1 : 0)} ms`
}
