// What the inspector costs a call and an emit, in Chromium. Each sample has a page of its own, so
// that code which was compiled for a watched engine cannot slow the others down.
import { bundleSource, html, launch, serve } from '../tests/support/index.js'
import { checkTarget, formatRatio, formatTime, printTable } from './support/index.js'

const host = `
  import { Engine, Plugin, PluginManager } from 'mortise-engine'
  import { timeEach } from '../bench/support/measure.js'

  const manager = new PluginManager()
  const caller = new Plugin({ name: 'caller' })
  const callee = Object.assign(new Plugin({ name: 'callee', methods: ['echo'] }), { echo: (value) => value })
  const engine = new Engine()
  engine.register([manager, caller, callee])
  await manager.activatePlugin(['caller', 'callee'])
  let heard = 0
  caller.on('callee', 'tick', () => heard++)

  // A long loop is compiled while it runs, with results that differ from page to page. A short one is not.
  function emitThousand() {
    for (let index = 0; index < 1000; index++) callee.emit('tick', index)
  }

  const workloads = {
    async call(count) {
      for (let index = 0; index < count; index++) await caller.call('callee', 'echo', index)
    },
    emit(count) {
      heard = 0
      for (let done = 0; done < count; done += 1000) emitThousand()
      if (heard !== count) throw new Error('An event was lost.')
    },
  }
`
const inspector = `import { mountInspector } from 'mortise-engine/inspector'`
const use = 'await workloads.call(1000); workloads.emit(1000)'
// The best batch is the one that neither the compiler nor another process disturbed.
const sampler = `window.sample = async (workload, count) => {
  const times = []
  for (let batch = 0; batch < 8; batch++) times.push(await timeEach(count, workloads[workload]))
  return Math.min(...times)
}`

// A mounted inspector is hidden here: drawing runs on a clock, and is no cost of a call.
const setUps = {
  'Not imported': use,
  'Not imported (control)': use,
  'Imported, never mounted': `${inspector}; window.mountInspector = mountInspector; ${use}`,
  'Mounted, then removed': `${inspector}; const element = mountInspector(engine); ${use}; element.remove()`,
  Mounted: `${inspector}; mountInspector(engine).hidden = true`,
  'Mounted, with payloads': `${inspector}; Object.assign(mountInspector(engine), { hidden: true, recordPayloads: true })`,
}
const names = Object.keys(setUps)
const [baselines, unmounted, recording] = [names.slice(0, 2), names.slice(2, 4), names.slice(4)]

const server = await serve()
const page = await launch('chromium')
try {
  for (const [index, name] of names.entries()) {
    server.files[`/${index}.js`] = await bundleSource(`${host}\n${setUps[name]}\n${sampler}`)
    server.files[`/${index}`] = html(`<script type="module" src="/${index}.js"></script>`)
  }

  async function sample(name, workload, count) {
    await page.goto(`${server.origin}/${names.indexOf(name)}`)
    await page.until(() => 'sample' in window)
    return page.evaluate(
      (...args) => window.sample(...args),
      workload,
      recording.includes(name) ? count / 20 : count,
    )
  }

  /** The best of several pages. The effect sought is a few nanoseconds, and noise only ever adds. */
  async function measure(...work) {
    const best = Object.fromEntries(names.map((name) => [name, Infinity]))
    for (let round = 0; round < 8; round++) {
      for (const name of names) best[name] = Math.min(best[name], await sample(name, ...work))
    }
    return best
  }

  const results = [await measure('call', 20_000), await measure('emit', 500_000)]

  const cells = (name) =>
    results.flatMap((times) => [formatTime(times[name]), formatRatio(times[name], times[names[0]])])
  printTable(
    'The inspector, in Chromium',
    ['Inspector', 'Awaited call', 'Ratio', 'Emit', 'Ratio'],
    names.map((name) => [name, ...cells(name)]),
  )
  // The control differs from the first row by noise alone.
  const baseline = (times) => Math.max(...baselines.map((name) => times[name]))
  for (const name of unmounted) {
    const holds = results.every((times) => times[name] <= 1.15 * baseline(times))
    checkTarget(`${name.toLowerCase()}: within 15% of a page without the inspector`, holds)
  }
} finally {
  await page.close()
  server.close()
}
