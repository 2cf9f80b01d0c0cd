import { availableParallelism, cpus } from 'node:os'

const threeDigits = new Intl.NumberFormat('en', { maximumSignificantDigits: 3 })

function scaled(value, units) {
  const power = Math.floor(Math.log10(Math.abs(Number(value.toPrecision(3))) || 1) / 3)
  const step = Math.min(Math.max(power, 0), units.length - 1)
  return `${threeDigits.format(value / 1000 ** step)} ${units[step]}`
}

/** Nanoseconds as `257 ns` or `13.4 µs`. */
export const formatTime = (nanoseconds) => scaled(nanoseconds, ['ns', 'µs', 'ms', 's'])

/** Bytes as `512 B` or `1.18 MB`. */
export const formatBytes = (bytes) => scaled(bytes, ['B', 'kB', 'MB', 'GB'])

/** `a / b` as `41.2×`. */
export const formatRatio = (a, b) => `${threeDigits.format(a / b)}×`

/** A Markdown table, with the first column aligned left and the others right. */
function table(header, rows) {
  const cells = [header, ...rows].map((row) => row.map((cell) => String(cell).replaceAll('|', '\\|')))
  const widths = header.map((_, column) => Math.max(3, ...cells.map((row) => row[column].length)))
  const pad = (cell, column) => (column === 0 ? cell.padEnd(widths[0]) : cell.padStart(widths[column]))
  const rule = widths.map((width, column) => '-'.repeat(width - 1) + (column === 0 ? '-' : ':'))
  return cells
    .toSpliced(1, 0, rule)
    .map((row) => `| ${row.map(pad).join(' | ')} |`)
    .join('\n')
}

/** Prints a titled table and the machine that it was measured on. */
export function printTable(title, header, rows) {
  const machine = `Node ${process.versions.node}, ${availableParallelism()} cores of ${cpus()[0]?.model}`
  console.log(`### ${title}\n\n${table(header, rows)}\n\n${machine}.\n`)
}

/** Prints whether a stated target holds. A miss makes the benchmark exit with status 1. */
export function checkTarget(target, holds) {
  console.log(`- ${holds ? 'Met' : 'MISSED'}: ${target}`)
  if (!holds) process.exitCode = 1
}
