import { html } from '../../dom/build.js'
import { patch } from '../patch.js'
import { titleOf, type Entry } from '../entry.js'
import { note, ROW_LIMIT, scroller } from './parts.js'
import { timelineTable } from './timeline-table.js'
import type { Context, View } from './view.js'

const kinds: Record<string, (entry: Entry) => boolean> = {
  Everything: () => true,
  Calls: ({ kind }) => kind === 'call',
  Events: ({ kind }) => kind === 'event',
  Lifecycle: ({ kind }) => kind === 'state',
  Errors: ({ fault }) => fault !== undefined,
}

/** Every word must occur in the entry, and no word that starts with a minus may. */
function matcher(query: string): (entry: Entry) => boolean {
  const words = query.toLowerCase().match(/-?[^\s-]\S*/g)
  if (!words) return () => true
  return (entry) => {
    const listeners = entry.kind === 'event' ? entry.listeners : []
    const { from, fault } = entry
    const text = [from, titleOf(entry), fault?.code, fault?.message, ...listeners].join(' ').toLowerCase()
    return words.every((word) => (word.startsWith('-') ? !text.includes(word.slice(1)) : text.includes(word)))
  }
}

/** Calls, events, lifecycle steps and diagnostics, latest first, with filters. */
export class TimelineView implements View {
  readonly title = 'Timeline'
  readonly element: HTMLElement
  readonly #context: Context
  readonly #query = html('input', {
    type: 'search',
    'aria-label': 'Filter',
    placeholder: 'Filter: files -theme',
  })
  readonly #kind = html(
    'select',
    { 'aria-label': 'Show' },
    ...Object.keys(kinds).map((kind) => new Option(kind)),
  )
  readonly #payloads = html('input', { type: 'checkbox' })
  readonly #freeze = html('input', { type: 'checkbox' })
  readonly #count = html('span', { class: 'count muted' })
  readonly #list = scroller('Recorded entries')
  /** The entries as they stood when the list was frozen. */
  #frozen?: Entry[]
  /** The revision on show, so that an idle engine causes no work. */
  #drawn?: number

  constructor(context: Context) {
    this.#context = context
    const tools = html(
      'div',
      { class: 'tools' },
      this.#query,
      this.#kind,
      html('label', {}, this.#payloads, 'Record payloads'),
      html('label', {}, this.#freeze, 'Freeze'),
      this.#count,
    )
    tools.addEventListener('input', ({ target }) => {
      if (target === this.#payloads) context.recorder.recordPayloads = this.#payloads.checked
      if (target === this.#freeze)
        this.#frozen = this.#freeze.checked ? context.recorder.entries() : undefined
      this.#drawn = undefined
      context.redraw()
    })
    this.element = html('div', {}, tools, this.#list)
  }

  draw(): void {
    const { recorder } = this.#context
    this.#payloads.checked = recorder.recordPayloads
    if (this.#drawn === recorder.revision && !recorder.busy) return
    this.#drawn = recorder.revision
    const recorded = recorder.entries()
    // Clearing the recording clears a frozen list too.
    if (recorded.length === 0) this.#frozen &&= []
    const entries = this.#frozen ?? recorded
    const matches = entries.filter(kinds[this.#kind.value]).filter(matcher(this.#query.value))
    const rows = matches.slice(-ROW_LIMIT).toReversed()
    const nothing = entries.length > 0 ? 'Nothing matches the filter.' : 'Calls and events will appear here.'
    patch(this.#count, `${rows.length} of ${entries.length}`)
    patch(
      this.#list,
      rows.length > 0 ? timelineTable(rows, performance.now()) : note(nothing),
      matches.length > rows.length && note('To see older entries, narrow the filter or export the trace.'),
    )
  }
}
