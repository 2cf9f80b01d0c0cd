import { html, svg, type Child } from '../../dom/build.js'
import { timesOf, titleOf, type CallEntry, type Entry } from '../entry.js'
import { badge, code, duration, muted, table, type Column, type Tone } from './parts.js'

const tones: Record<CallEntry['status'], Tone> = {
  queued: 'warning',
  running: 'busy',
  done: 'good',
  failed: 'bad',
  unknown: 'plain',
}

/** Units across the waterfall's picture, and the least that a mark may take of them. */
const WIDTH = 160
const MARK = 3

function clockTime({ time }: Entry): string {
  const date = new Date(performance.timeOrigin + time)
  return `${date.toTimeString().slice(0, 8)}.${String(date.getMilliseconds()).padStart(3, '0')}`
}

function payload(label: string, text: string | undefined): Child {
  return text !== undefined && html('div', { class: 'payload' }, muted(`${label} `), code(text))
}

function outcomeOf(entry: Entry): Child[] {
  switch (entry.kind) {
    case 'call':
      return [
        badge(entry.fault?.code ?? entry.status, tones[entry.status]),
        entry.fault && ` ${entry.fault.message}`,
        payload('args', entry.args),
        payload('result', entry.result),
      ]
    case 'event':
      return [muted(`heard by ${entry.listeners.join(', ') || 'no one'}`), payload('args', entry.args)]
    case 'state':
      return []
    case 'diagnostic':
      return [badge('reported', 'bad'), ` ${entry.fault.message}`]
  }
}

/** Draws each entry on one time axis, which spans all of `rows`. */
function waterfall(rows: Entry[], now: number): (entry: Entry) => SVGElement {
  const endOf = (entry: Entry) => (entry.kind === 'call' ? (entry.ended ?? now) : entry.time)
  const first = Math.min(...rows.map(({ time }) => time))
  const scale = (WIDTH - MARK) / Math.max(1, Math.max(...rows.map(endOf)) - first)
  const bar = (style: string, from: number, to: number) =>
    svg('rect', {
      class: style,
      x: ((from - first) * scale).toFixed(1),
      width: Math.max(MARK, (to - from) * scale).toFixed(1),
      height: 8,
      rx: 1.5,
    })
  const barsOf = (entry: Entry) => {
    const end = endOf(entry)
    if (entry.kind !== 'call') return [bar(entry.fault ? 'failed' : 'instant', end, end)]
    const started = entry.started ?? entry.ended
    return [
      bar('queue', entry.time, started ?? end),
      started !== undefined && bar(entry.fault ? 'failed' : 'run', started, end),
    ]
  }
  return (entry) =>
    svg('svg', { class: 'waterfall', width: WIDTH, height: 8, 'aria-hidden': 'true' }, ...barsOf(entry))
}

/** The rows of the timeline, as they stand at `now`. */
export function timelineTable(rows: Entry[], now: number): HTMLElement {
  const spent = (phase: 'queue' | 'run') => (entry: Entry) => {
    const time = entry.kind === 'call' ? timesOf(entry, now)[phase] : undefined
    return time !== undefined && duration(time)
  }
  const columns: Column<Entry>[] = [
    { title: 'Time', style: 'optional', cell: (entry) => muted(clockTime(entry)) },
    { title: 'Kind', cell: ({ kind }) => muted(kind) },
    { title: 'From', cell: ({ from }) => code(from) },
    { title: 'What', cell: (entry) => code(titleOf(entry)) },
    { title: 'Queue', style: 'number', cell: spent('queue') },
    { title: 'Run', style: 'number', cell: spent('run') },
    { title: 'Waterfall', style: 'optional', cell: waterfall(rows, now) },
    { title: 'Outcome', style: 'wide', cell: outcomeOf },
  ]
  return table(columns, rows, ({ serial }) => serial)
}
