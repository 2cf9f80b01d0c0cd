import { html, svg } from '../../dom/build.js'
import type { EngineSnapshot } from '../../host/internal.js'
import { patch } from '../patch.js'
import { clip } from '../preview.js'
import { linksOf, type Link } from './links.js'
import { badge, code, muted, note, ROW_LIMIT, scroller, table, type Column } from './parts.js'
import type { Context, View } from './view.js'

// Senders stand in one column and receivers in another: that stays legible with a hundred plugins,
// and nothing jumps about as traffic changes.
const WIDTH = 520
const NODE_WIDTH = 150
const NODE_HEIGHT = 22
const ROW_HEIGHT = 30
const LABEL_LIMIT = 18

const columns: Column<Link>[] = [
  { title: 'From', cell: ({ from }) => code(from) },
  { title: 'To', cell: ({ to }) => code(to) },
  { title: 'Calls', style: 'number', cell: ({ calls }) => String(calls) },
  { title: 'Events', style: 'number', cell: ({ events }) => String(events) },
  {
    title: 'Failed',
    style: 'number',
    cell: ({ failures }) => (failures ? badge(String(failures), 'bad') : muted('0')),
  },
]

const sortedNames = (names: string[]) => [...new Set(names)].toSorted((a, b) => a.localeCompare(b))

function node(name: string, x: number, y: number, absent: boolean): SVGElement {
  return svg(
    'g',
    {
      class: absent ? 'node absent' : 'node',
      'data-key': `${x} ${name}`,
      'data-name': name,
      transform: `translate(${x} ${y})`,
    },
    svg('title', {}, absent ? `${name} is not registered` : name),
    svg('rect', { y: -NODE_HEIGHT / 2, width: NODE_WIDTH, height: NODE_HEIGHT, rx: 5 }),
    svg('text', { x: NODE_WIDTH / 2 }, clip(name, LABEL_LIMIT)),
  )
}

function arrow(
  { key, calls, events, failures, live }: Link,
  fromY: number,
  toY: number,
  faint: boolean,
): SVGElement {
  const [left, middle, right] = [NODE_WIDTH, WIDTH / 2, WIDTH - NODE_WIDTH]
  const styles = ['link', calls === 0 && 'events', failures > 0 && 'failed', live && 'live', faint && 'faint']
  return svg(
    'g',
    { class: styles.filter(Boolean).join(' '), 'data-key': key },
    svg('path', {
      d: `M${left} ${fromY} C${middle} ${fromY} ${middle} ${toY} ${right - 8} ${toY}`,
      'stroke-width': (1 + Math.log10(calls + events)).toFixed(1),
    }),
    svg('polygon', { points: `${right - 1},${toY} ${right - 9},${toY - 4} ${right - 9},${toY + 4}` }),
  )
}

function picture(links: Link[], registered: Set<string>, pointedAt?: string): HTMLElement {
  const senders = sortedNames(links.map(({ from }) => from))
  const receivers = sortedNames(links.map(({ to }) => to))
  const height = Math.max(senders.length, receivers.length) * ROW_HEIGHT
  const yOf = (names: string[], name: string) => ((names.indexOf(name) + 0.5) * height) / names.length
  const isFaint = ({ from, to }: Link) => pointedAt !== undefined && from !== pointedAt && to !== pointedAt
  const drawing = svg(
    'svg',
    {
      viewBox: `-1 0 ${WIDTH + 2} ${height}`,
      role: 'img',
      'aria-label': 'Who calls whom. The table has the same facts.',
    },
    ...links.map((link) => arrow(link, yOf(senders, link.from), yOf(receivers, link.to), isFaint(link))),
    ...senders.map((name) => node(name, 0, yOf(senders, name), false)),
    ...receivers.map((name) => node(name, WIDTH - NODE_WIDTH, yOf(receivers, name), !registered.has(name))),
  )
  const legend = 'Dashed: events only. Bright: live. Red: some failed. Point at a plugin to trace it.'
  return html('figure', {}, html('figcaption', { class: 'muted' }, legend), drawing)
}

/** Who calls whom, and who hears whose events, within the recording. */
export class GraphView implements View {
  readonly title = 'Graph'
  readonly #area = scroller('Traffic between plugins')
  readonly element = html('div', {}, this.#area)
  readonly #context: Context
  /** The plugin under the pointer, whose links stand out. */
  #pointedAt?: string

  constructor(context: Context) {
    this.#context = context
    const pointAt = (target: EventTarget | null) => {
      const name = (target as Element | null)?.closest<SVGElement>('.node')?.dataset.name
      if (name === this.#pointedAt) return
      this.#pointedAt = name
      context.redraw()
    }
    this.#area.addEventListener('pointerover', ({ target }) => pointAt(target))
    this.#area.addEventListener('pointerleave', () => pointAt(null))
  }

  draw({ plugins }: EngineSnapshot): void {
    const all = linksOf(this.#context.recorder.entries(), performance.now())
    if (all.length === 0) return patch(this.#area, note('No plugin has called or heard another yet.'))
    const links = all.slice(0, ROW_LIMIT)
    const registered = new Set(plugins.map(({ name }) => name))
    patch(
      this.#area,
      html(
        'div',
        { class: 'graph' },
        picture(links, registered, this.#pointedAt),
        table(columns, links, ({ key }) => key),
      ),
      all.length > links.length && note(`The busiest ${links.length} of ${all.length} links.`),
    )
  }
}
