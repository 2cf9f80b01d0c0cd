// Whether wasm and JS memory stay flat under workloads that would show a leak.
import { setImmediate as nextTurn } from 'node:timers/promises'
import { setFlagsFromString } from 'node:v8'
import { runInNewContext } from 'node:vm'
import { checkTarget, formatBytes, printTable } from './support/index.js'

/** What the collector and the compiler alone move the JS heap by. */
const HEAP_NOISE = 200_000
const READINGS = 20
const WARM_UP_STEPS = 10_000

setFlagsFromString('--expose-gc')
const collectGarbage = runInNewContext('gc')

// The package does not export its wasm memory, so it is caught as the instance is made.
const memories = []
WebAssembly.Instance = class extends WebAssembly.Instance {
  constructor(...args) {
    super(...args)
    memories.push(new WeakRef(this.exports.memory))
  }
}
const { Engine, Plugin, PluginManager } = await import('mortise-engine')

async function measure() {
  await nextTurn()
  collectGarbage()
  collectGarbage()
  const wasm = memories.reduce((sum, memory) => sum + (memory.deref()?.buffer.byteLength ?? 0), 0)
  if (wasm === 0) throw new Error('No wasm memory was seen: the package no longer uses WebAssembly.Instance.')
  return { wasm, heap: process.memoryUsage().heapUsed }
}

/** Takes `count` steps and gives the highest of several readings, as unused names are released in batches. */
async function peakOver(count, step) {
  const peak = { wasm: 0, heap: 0 }
  for (let index = 1; index <= count; index++) {
    await step(index)
    if (index % (count / READINGS) !== 0) continue
    const { wasm, heap } = await measure()
    Object.assign(peak, { wasm: Math.max(peak.wasm, wasm), heap: Math.max(peak.heap, heap) })
  }
  return peak
}

class Tool extends Plugin {
  constructor(name) {
    super({ name, methods: ['echo'] })
    // Large enough that a plugin or a listener which is kept by mistake shows above the noise.
    this.state = Array.from({ length: 500 }, () => 0)
  }
  onActivation() {
    const state = [...this.state]
    this.on('app', 'saved', () => state.length)
    this.subscribe('app', 'opened', () => state.length)
  }
  async echo(value) {
    return value
  }
}

const ignore = () => {}

/** Each is a label, a count, and one step; no two steps get the same index. */
const workloads = [
  ['calls', 1_000_000, ({ app }, index) => app.call('tool', 'echo', index)],
  [
    'activation cycles',
    1000,
    async ({ app, manager }) => {
      await manager.deactivatePlugin('tool')
      await app.call('tool', 'echo')
    },
  ],
  [
    'plugins registered, called and removed',
    10_000,
    async ({ app, engine }, index) => {
      const name = engine.register(new Tool(`tool${index}`))
      await app.call(name, 'echo')
      await engine.remove(name)
    },
  ],
  ['new event names, emitted', 200_000, ({ tool }, index) => tool.emit(`emitted${index}`, index)],
  [
    'new event names, heard and dropped',
    200_000,
    ({ app, tool }, index) => {
      app.once('tool', `heard${index}`, ignore)
      tool.emit(`heard${index}`, index)
    },
  ],
  [
    'refused calls to new names',
    50_000,
    ({ app }, index) =>
      Promise.allSettled([app.call(`nobody${index}`, 'echo'), app.call('tool', `method${index}`)]),
  ],
]

const rows = []
const verdicts = []
for (const [label, count, step] of workloads) {
  const ide = {
    engine: new Engine(),
    manager: new PluginManager(),
    app: new Plugin({ name: 'app' }),
    tool: new Tool('tool'),
  }
  ide.engine.register([ide.manager, ide.app, ide.tool])
  await ide.manager.activatePlugin(['app', 'tool'])

  const run = (start) => peakOver(count, (index) => step(ide, start + index))
  // The warm-up lets tables and bounded caches reach their working size, and V8 finish compiling.
  let done = 0
  for (; done < WARM_UP_STEPS; done += count) await run(done)
  const [before, after] = [await run(done), await run(done + count)]
  await ide.engine.dispose()

  const name = `${count.toLocaleString('en')} ${label}`
  rows.push([name, ...[before.wasm, after.wasm, before.heap, after.heap].map(formatBytes)])
  verdicts.push([
    `memory is flat over ${name}`,
    after.wasm <= before.wasm && after.heap - before.heap < HEAP_NOISE,
  ])
}

printTable(
  'Peak memory in two runs, after a warm-up',
  ['Each run', 'wasm, first', 'wasm, second', 'JS heap, first', 'JS heap, second'],
  rows,
)
for (const verdict of verdicts) checkTarget(...verdict)
