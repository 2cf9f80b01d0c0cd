export { interleave, median, timeEach } from './measure.js'
export { checkTarget, formatBytes, formatRatio, formatTime, printTable } from './report.js'
