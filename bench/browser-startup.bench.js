// Cold start and memory with 120 and 1,200 plugins, in Chromium. Every sample has a process of its own.
import { bundleSource, html, launch, serve } from '../tests/support/index.js'
import { memoryOf, startEngine } from './browser/startup.js'
import { checkTarget, formatBytes, formatRatio, formatTime, median, printTable } from './support/index.js'

const ROUNDS = 15
const COUNTS = [1, 120, 1200]

const engineSource = (name) =>
  bundleSource(`export { Engine, Plugin, PluginManager } from '${name}'`, { minify: true })
const sources = {
  mortise: await engineSource('mortise-engine'),
  remix: await engineSource('@remixproject/engine'),
}

async function sample(source, count) {
  const context = await browser.raw.context().browser().newContext()
  const page = await context.newPage()
  await page.goto(server.origin)
  const session = await context.newCDPSession(page)
  const empty = await memoryOf(session, false)
  const time = await page.evaluate(startEngine, { source, count })
  const memory = (await memoryOf(session, source === sources.mortise)) - empty
  await context.close()
  return { time, memory }
}

const samples = []
const server = await serve({ '/': html() })
const browser = await launch('chromium')
try {
  for (let round = 0; round < ROUNDS; round++) {
    for (const count of COUNTS) {
      for (const name of round % 2 ? ['remix', 'mortise'] : ['mortise', 'remix']) {
        // The Remix engine grows with the square of the count: with 1,200 it takes many seconds, and is run once.
        if (name === 'remix' && count > 120 && round > 0) continue
        samples.push({ name, count, ...(await sample(sources[name], count)) })
      }
    }
  }
} finally {
  await browser.close()
  server.close()
}

const typical = (measure, name, count) =>
  median(samples.filter((each) => each.name === name && each.count === count).map((each) => each[measure]))
const measures = [
  ['time', 'Cold start', formatTime],
  ['memory', 'Memory', formatBytes],
]
const rows = measures.flatMap(([measure, label, format]) =>
  COUNTS.map((count) => {
    const [ours, theirs] = ['mortise', 'remix'].map((name) => typical(measure, name, count))
    const plugins = count === 1 ? '1 plugin' : `${count.toLocaleString('en')} plugins`
    return [`${label}, ${plugins}`, format(ours), format(theirs), formatRatio(theirs, ours)]
  }),
)
printTable('Start-up in Chromium, wasm included', ['', 'Mortise', 'Remix engine', 'Remix / Mortise'], rows)

// The fixed cost is taken off, or it would hide growth that is worse than linear.
for (const [measure, label] of measures) {
  const [fixed, few, many] = COUNTS.map((count) => typical(measure, 'mortise', count))
  const growth = `10 times the plugins cost ${formatRatio(many - fixed, few - fixed)} as much`
  checkTarget(
    `${label.toLowerCase()} grows linearly (${growth}; at most 12×)`,
    many - fixed <= 12 * (few - fixed),
  )
}
