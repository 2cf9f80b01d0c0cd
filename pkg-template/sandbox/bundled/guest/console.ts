import { LOG_LEVELS, type LogLevel } from '../../script/protocol.js'
import type { Channel } from './channel.js'

function readable(_key: string, value: unknown): unknown {
  if (value instanceof Map || value instanceof Set) return [...value]
  return typeof value === 'bigint' ? `${value}n` : value
}

function format(value: unknown): string {
  if (value instanceof Error) return `${value}\n${value.stack ?? ''}`.trimEnd()
  if (typeof value !== 'object') return String(value)
  try {
    return JSON.stringify(value, readable)
  } catch {
    return Object.prototype.toString.call(value)
  }
}

/** One line for each row, since the host gets only text. */
function formatTable(rows: unknown): string {
  if (typeof rows !== 'object' || rows === null) return format(rows)
  const entries = rows instanceof Map || rows instanceof Set ? [...rows.entries()] : Object.entries(rows)
  return entries.map(([key, row]) => `${format(key)}\t${format(row)}`).join('\n')
}

/** The `console` global. The host gets each line as text. */
export function createConsole(channel: Channel) {
  const counts = new Map<string, number>()
  const starts = new Map<string, number>()
  let indent = ''

  function write(level: LogLevel, ...values: unknown[]): void {
    const text = values.map(format).join(' ')
    channel.send(['log', level, indent ? indent + text.replaceAll('\n', `\n${indent}`) : text])
  }

  function group(...label: unknown[]): void {
    if (label.length > 0) write('log', ...label)
    indent += '  '
  }

  function timeLog(label = 'default', ...values: unknown[]): void {
    const start = starts.get(label)
    if (start === undefined) write('warn', `There is no timer "${label}".`)
    else write('log', `${label}: ${Date.now() - start} ms`, ...values)
  }

  const writers = LOG_LEVELS.map((level) => [level, (...values: unknown[]) => write(level, ...values)])
  return {
    ...Object.fromEntries(writers),
    assert(condition: unknown, ...values: unknown[]): void {
      if (!condition) write('error', values.length > 0 ? 'Assertion failed:' : 'Assertion failed', ...values)
    },
    /** The log is the host's, so this only ends the groups. */
    clear: () => void (indent = ''),
    count(label = 'default'): void {
      counts.set(label, (counts.get(label) ?? 0) + 1)
      write('log', `${label}: ${counts.get(label)}`)
    },
    countReset: (label = 'default') => void counts.delete(label),
    dir: (value: unknown) => write('log', value),
    dirxml: (...values: unknown[]) => write('log', ...values),
    group,
    groupCollapsed: group,
    groupEnd: () => void (indent = indent.slice(2)),
    table: (rows: unknown) => write('log', formatTable(rows)),
    time: (label = 'default') => void starts.set(label, Date.now()),
    timeLog,
    timeEnd(label = 'default'): void {
      timeLog(label)
      starts.delete(label)
    },
    trace(...values: unknown[]): void {
      const frames = (new Error().stack ?? '')
        .split('\n')
        .filter((line) => line && !line.includes('<mortise>'))
      write('log', [['Trace:', ...values.map(format)].join(' '), ...frames].join('\n'))
    },
  }
}
