// The bus against @typhonjs-plugin/eventbus. Each runs in a worker of its own, so that neither shapes the
// other's compiled code, and only one works at a time.
import { once } from 'node:events'
import { isMainThread, parentPort, Worker, workerData } from 'node:worker_threads'
import { checkTarget, formatRatio, formatTime, interleave, printTable, timeEach } from './support/index.js'

const libraries = { mortise: 'mortise-engine/eventbus', typhon: '@typhonjs-plugin/eventbus' }

const trigger = (bus, value) => bus.trigger('file:saved', value)
const triggerSync = (bus, value) => bus.triggerSync('file:saved', value)
const onAndOff = (bus) => bus.on('file:closed', trigger).off('file:closed', trigger)

const cases = {
  '`trigger`, 1 listener': { run: trigger, listeners: 1 },
  '`trigger`, 10 listeners': { run: trigger, listeners: 10 },
  '`trigger`, no listener': { run: trigger, listeners: 0 },
  '`trigger` through a proxy': { run: trigger, listeners: 1, proxied: true },
  '`triggerSync`, 1 listener': { run: triggerSync, listeners: 1 },
  '`triggerSync`, 10 listeners': { run: triggerSync, listeners: 10 },
  '`triggerSync` through a proxy': { run: triggerSync, listeners: 1, proxied: true },
  '`on` and `off`': { run: onAndOff, listeners: 0, count: 2000 },
}

async function sample({ Eventbus, EventbusProxy }, { run, listeners, proxied, count = 20_000 }) {
  const bus = new Eventbus()
  let heard = 0
  for (let other = 0; other < 50; other++) bus.on(`other:${other}`, () => {})
  for (let listener = 0; listener < listeners; listener++) bus.on('file:saved', (value) => (heard += value))
  const subject = proxied ? new EventbusProxy(bus) : bus
  const time = await timeEach(count, () => {
    for (let turn = 0; turn < count; turn++) run(subject, 1)
  })
  if (heard !== count * listeners) throw new Error(`${heard} deliveries, not ${count * listeners}`)
  return time
}

async function compare() {
  const workers = Object.entries(libraries).map(([name, specifier]) => [
    name,
    new Worker(new URL(import.meta.url), { workerData: specifier }),
  ])
  const rows = []
  let slowest = 0
  for (const [title, { run }] of Object.entries(cases)) {
    const contenders = workers.map(([name, worker]) => [name, () => ask(worker, title)])
    const { mortise, typhon } = await interleave(Object.fromEntries(contenders), { rounds: 41, warmups: 10 })
    rows.push([title, formatTime(mortise), formatTime(typhon), formatRatio(typhon, mortise)])
    if (run !== onAndOff) slowest = Math.max(slowest, mortise / typhon)
  }
  await Promise.all(workers.map(([, worker]) => worker.terminate()))
  printTable('Event bus, beside 50 other events', ['Operation', 'Mortise', 'TyphonJS', 'Speed-up'], rows)
  checkTarget('`trigger` and `triggerSync` are at least as fast as in TyphonJS', slowest <= 1)
}

async function ask(worker, title) {
  // oxlint-disable-next-line require-post-message-target-origin -- a worker has no origin
  worker.postMessage(title)
  return (await once(worker, 'message'))[0]
}

if (isMainThread) {
  await compare()
} else {
  const library = await import(workerData)
  parentPort.on('message', async (title) => parentPort.postMessage(await sample(library, cases[title])))
}
