// Scripts beside bare quickjs-emscripten: start-up, memory and the cost of a call, for 5 and 50 plugins.
import assert from 'node:assert/strict'
import { execFileSync } from 'node:child_process'
import { readFileSync } from 'node:fs'
import { setTimeout as sleep } from 'node:timers/promises'
import { newQuickJSWASMModuleFromVariant, newVariant } from 'quickjs-emscripten-core'
import variant from '@jitl/quickjs-wasmfile-release-sync'
import { Engine, Plugin, PluginManager } from 'mortise-engine'
import { ScriptPlugin } from 'mortise-engine/sandbox'
import {
  checkTarget,
  formatBytes,
  formatRatio,
  formatTime,
  interleave,
  median,
  printTable,
  timeEach,
} from './support/index.js'

const METHODS = '{ add: (a, b) => a + b, echo: (value) => value }'
const RECORD = {
  path: 'contracts/Token.sol',
  range: { start: 10, end: 42 },
  tags: ['a', 'b', 'c'],
  dirty: true,
}

let wasmModule

/** An instance for each plugin, which is what a cap on memory needs. Objects cross as JSON. */
async function startBare() {
  wasmModule ??= await WebAssembly.compile(
    readFileSync(new URL(import.meta.resolve('@jitl/quickjs-wasmfile-release-sync/wasm'))),
  )
  const vm = (await newQuickJSWASMModuleFromVariant(newVariant(variant, { wasmModule }))).newContext()
  const add = vm.unwrapResult(vm.evalCode(`var methods = ${METHODS}; methods.add`))
  const echo = vm.unwrapResult(vm.evalCode('(text) => methods.echo(JSON.parse(text))'))
  async function call(method, ...args) {
    const result = vm.unwrapResult(vm.callFunction(method, vm.undefined, args)).consume(vm.dump)
    for (const arg of args) arg.dispose()
    return result
  }
  return {
    add: (a, b) => call(add, vm.newNumber(a), vm.newNumber(b)),
    echo: (value) => call(echo, vm.newString(JSON.stringify(value))),
  }
}

/** A function that starts one more plugin of the given kind, and one that stops them all. */
async function prepare(kind) {
  if (kind === 'bare') return { start: startBare, stop() {} }
  const [engine, manager, user] = [new Engine(), new PluginManager(), new Plugin({ name: 'user' })]
  engine.setPluginOption = () => ({ maxMessageRate: 1e9 })
  engine.register([manager, user])
  await manager.activatePlugin('user')
  let count = 0
  async function start() {
    const name = `script${count++}`
    engine.register(new ScriptPlugin({ name }, { code: `mortise.expose(${METHODS})`, thread: kind }))
    await manager.activatePlugin(name)
    return { add: (a, b) => user.call(name, 'add', a, b), echo: (value) => user.call(name, 'echo', value) }
  }
  return { start, stop: () => engine.dispose() }
}

async function startMany(start, count) {
  const plugins = []
  while (plugins.length < count) plugins.push(await start())
  return plugins
}

/** Runs in a process of its own, so that each kind starts cold and its memory is its own. */
async function measureStart(kind, count) {
  const { start, stop } = await prepare(kind)
  const kept = []
  // V8 goes on compiling the wasm in the background, in memory that it then gives back.
  const resident = async () => (await sleep(2000), globalThis.gc(), process.memoryUsage.rss())
  const before = await resident()
  const first = await timeEach(1, async () => kept.push(await start()))
  const each = await timeEach(count - 1, async () => kept.push(await startMany(start, count - 1)))
  console.log(
    JSON.stringify({ first, each, memory: ((await resident()) - before) / count, kept: kept.length }),
  )
  await stop()
}

const KINDS = { bare: 'bare quickjs-emscripten', host: 'Mortise, host’s thread', worker: 'Mortise, worker' }

/** Each kind's median `first`, `each` and `memory`, of three processes in rotating order. */
async function measureStarts(count) {
  const runs = Object.fromEntries(Object.keys(KINDS).map((kind) => [kind, []]))
  const sampler = (kind) => () => {
    const args = ['--expose-gc', import.meta.filename, '--start', kind, count]
    return runs[kind].push(JSON.parse(execFileSync(process.execPath, args)))
  }
  await interleave(Object.fromEntries(Object.keys(KINDS).map((kind) => [kind, sampler(kind)])), {
    rounds: 3,
    warmups: 0,
  })
  const medians = (samples) =>
    ['first', 'each', 'memory'].map((key) => median(samples.map((run) => run[key])))
  return Object.fromEntries(Object.entries(runs).map(([kind, samples]) => [kind, medians(samples)]))
}

async function measureCalls(count) {
  const hosts = []
  for (const kind of Object.keys(KINDS)) {
    const { start, stop } = await prepare(kind)
    hosts.push({ kind, stop, plugins: await startMany(start, count) })
  }
  for (const plugin of hosts.flatMap(({ plugins }) => plugins)) {
    assert.deepEqual([await plugin.add(1, 2), await plugin.echo(RECORD)], [3, RECORD])
  }
  const sampler =
    (call, { kind, plugins }) =>
    async () => {
      await sleep(2)
      return timeEach(kind === 'worker' ? 100 : 1000, async (calls) => {
        for (let n = 0; n < calls; n++) await call(plugins[n % count], n)
      })
    }
  const compare = (call) =>
    interleave(Object.fromEntries(hosts.map((host) => [host.kind, sampler(call, host)])), {
      rounds: 21,
      warmups: 15,
    })
  const costs = {
    numbers: await compare((plugin, n) => plugin.add(n, 2)),
    record: await compare((plugin) => plugin.echo(RECORD)),
  }
  for (const { stop } of hosts) await stop()
  return costs
}

async function main() {
  const rows = []
  const ratios = { numbers: 0, record: 0 }
  for (const count of [5, 50]) {
    const calls = await measureCalls(count)
    const starts = await measureStarts(count)
    let bare
    for (const [kind, label] of Object.entries(KINDS)) {
      const figures = [...starts[kind], calls.numbers[kind], calls.record[kind]]
      bare ??= figures
      const cell = (value, column) =>
        (column === 2 ? formatBytes : formatTime)(value) +
        (kind === 'bare' ? '' : ` (${formatRatio(value, bare[column])})`)
      rows.push([label, count, ...figures.map(cell)])
    }
    for (const [shape, { host, bare: base }] of Object.entries(calls))
      ratios[shape] = Math.max(ratios[shape], host / base)
  }
  const header = [
    '',
    'Plugins',
    'First start',
    'Each later start',
    'Memory each',
    'Call, two numbers',
    'Call, a record',
  ]
  printTable('Sandboxed scripts', header, rows)
  checkTarget('a same-thread call of two numbers costs at most twice the bare one', ratios.numbers <= 2)
  checkTarget('a same-thread call of a record costs at most twice the bare one', ratios.record <= 2)
}

const [flag, kind, count] = process.argv.slice(2)
await (flag === '--start' ? measureStart(kind, Number(count)) : main())
