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

/** The `console` global. The host gets each line as text. */
export function createConsole(channel: Channel) {
  const writer =
    (level: LogLevel) =>
    (...values: unknown[]) =>
      channel.send(['log', level, values.map(format).join(' ')])
  return Object.fromEntries(LOG_LEVELS.map((level) => [level, writer(level)]))
}
