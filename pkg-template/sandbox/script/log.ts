import { printable } from '../../common/printable.js'
import { LOG_LEVELS, type LogLevel } from './protocol.js'

/** A line from a script's `console`. */
export interface LogLine {
  /** The script's name. */
  plugin: string
  /** The `console` method that wrote it. */
  level: LogLevel
  /** The arguments, as text. Control characters other than tabs and line feeds are written out, as in `\u001b`. */
  text: string
}

/** The least that a line counts for, so that empty ones run out too. */
const LEAST_COST = 50

function toConsole({ plugin, level, text }: LogLine): void {
  // Through a format, so that `%c` in the text stays text. No line may pass for another plugin's.
  console[level]('[%s] %s', plugin, text.replaceAll('\n', '\n  '))
}

/** Passes on up to `limit` characters a second. `overflow` hears once of each second that had more. */
export function createLog(plugin: string, limit: number, overflow: () => void, write = toConsole) {
  let secondEnds = 0
  let left = 0
  return (level: LogLevel, text: string): void => {
    if (performance.now() >= secondEnds) {
      secondEnds = performance.now() + 1000
      left = limit
    }
    if (left < 0) return
    if (left > 0) {
      write({
        plugin,
        level: LOG_LEVELS.includes(level) ? level : 'log',
        text: printable(text.slice(0, left)),
      })
    }
    left -= Math.max(text.length, LEAST_COST)
    if (left < 0) overflow()
  }
}
