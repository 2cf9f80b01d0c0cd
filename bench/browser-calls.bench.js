// Calls and events between a page and its cross-site frames or workers, in Chromium.
// Arguments narrow the run: `frame`, `cold`, `worker`, `fan-out`.
import { fileURLToPath } from 'node:url'
import { bundle, bundleSource, html, launch, serve } from '../tests/support/index.js'
import { checkTarget, formatRatio, formatTime, interleave, printTable } from './support/index.js'

const columns = {
  mortise: 'Mortise',
  concurrent: 'Mortise, `concurrent`',
  remix: 'Remix engine',
  comlink: 'Comlink',
  penpal: 'Penpal',
  birpc: 'birpc',
  port: '`MessagePort`',
}
const workloads = [
  ['roundTrip', 'Round trip', 241],
  ['burst', 'Burst of 2,000', 21],
  ['buffer', '10 MB buffer', 9],
]
const parts = process.argv.length > 2 ? process.argv.slice(2) : ['frame', 'cold', 'worker', 'fan-out']

const source = (path) => fileURLToPath(new URL(`browser/${path}.js`, import.meta.url))
const options = { minify: true }
const files = {
  '/': html('<script type="module" src="/host.js"></script>'),
  '/host.js': bundle(source('host'), options),
}
for (const name of ['mortise', 'remix', 'comlink', 'penpal', 'birpc', 'port']) {
  files[`/${name}`] = html(`<script type="module" src="/${name}.js"></script>`)
  files[`/${name}.js`] = bundleSource(
    `import { startGuest } from ${JSON.stringify(source('guest'))}
     import { guest } from ${JSON.stringify(source(`contenders/${name}`))}
     startGuest(guest)`,
    options,
  )
}

const bestPeer = (times) => Math.min(times.comlink, times.penpal, times.birpc)

function report(title, results) {
  const rows = Object.entries(results).map(([label, times]) => [
    label,
    ...Object.keys(columns).map((name) =>
      name in times ? `${formatTime(times[name])} (${formatRatio(bestPeer(times), times[name])})` : '',
    ),
  ])
  const heading = `${title}: time, and speed as a multiple of the fastest of Comlink, Penpal and birpc`
  printTable(heading, ['', ...Object.values(columns)], rows)
}

async function connect(kind, count) {
  await page.goto(server.origin)
  await page.evaluate((...args) => window.connect(...args), kind, count, server.otherOrigin)
}

async function measureCalls(kind) {
  await connect(kind, 1)
  const results = {}
  for (const [workload, label, rounds] of workloads) {
    for (const caller of [kind, 'host']) {
      const measure = (...args) => window.measureCalls(...args)
      results[`${label}, from the ${caller}`] = await page.evaluate(measure, workload, caller, rounds)
    }
  }
  return results
}

async function frames() {
  const results = await measureCalls('frame')
  report('A cross-site frame', results)
  for (const caller of ['frame', 'host']) {
    checkSpeed(results, `Round trip, from the ${caller}`, 0.9)
    checkSpeed(results, `Burst of 2,000, from the ${caller}`, 3)
  }
  console.log()
}

function checkSpeed(results, label, multiple) {
  const times = results[label]
  checkTarget(
    `${label}: ${multiple} times the best peer's speed`,
    times.mortise * multiple <= bestPeer(times),
  )
}

/** Each sample has a new page, and so code that has not been optimised. */
async function cold() {
  const results = {}
  for (const caller of ['frame', 'host']) {
    const sample = (name) => async () => {
      await page.goto(server.origin)
      return page.evaluate((...args) => window.measureCold(...args), name, caller, server.otherOrigin)
    }
    const samplers = ['mortise', 'comlink', 'penpal', 'birpc'].map((name) => [name, sample(name)])
    results[`Round trip, from the ${caller}`] = await interleave(Object.fromEntries(samplers), { rounds: 21 })
  }
  report('A cross-site frame, after 100 calls', results)
  for (const label of Object.keys(results)) checkSpeed(results, label, 0.8)
  console.log()
}

async function fanOut() {
  await connect('frame', 20)
  const measure = (events, rounds) =>
    page.evaluate((...args) => window.measureFanOut(...args), events, rounds)
  report('Events to 20 cross-site frames', {
    '1 event': await measure(1, 41),
    '100 events': await measure(100, 7),
  })
}

const server = await serve(files)
const page = await launch('chromium')
try {
  console.log(`Chromium ${page.raw.context().browser().version()}\n`)
  if (parts.includes('frame')) await frames()
  if (parts.includes('cold')) await cold()
  if (parts.includes('worker')) report('A worker', await measureCalls('worker'))
  if (parts.includes('fan-out')) await fanOut()
} finally {
  await page.close()
  server.close()
}
