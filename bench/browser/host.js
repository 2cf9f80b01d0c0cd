// The benchmark's page. Every contender lives in it at once, so that their samples can be interleaved.
import { interleave, timeEach } from '../support/measure.js'
import * as birpc from './contenders/birpc.js'
import * as comlink from './contenders/comlink.js'
import * as mortise from './contenders/mortise.js'
import * as penpal from './contenders/penpal.js'
import * as port from './contenders/port.js'
import * as remix from './contenders/remix.js'
import { served, workloads } from './workloads.js'

const contenders = {
  mortise: { script: 'mortise', host: mortise.host },
  concurrent: { script: 'mortise', host: (methods) => mortise.host(methods, { concurrent: true }) },
  remix: { script: 'remix', host: remix.host },
  comlink: { script: 'comlink', host: comlink.host },
  penpal: { script: 'penpal', host: penpal.host },
  birpc: { script: 'birpc', host: birpc.host },
  port: { script: 'port', host: port.host },
}
const running = {}

/** Gives every contender `count` guests. Frames come from `site`. */
window.connect = async (kind, count, site) => {
  for (const [name, { script, host }] of Object.entries(contenders)) {
    const entry = (running[name] = { guests: [] })
    entry.host = host({ ...served, heardAll: (events) => entry.onHeardAll(events) })
    while (entry.guests.length < count) {
      const guest = await entry.host.connect(kind, kind === 'worker' ? `/${script}.js` : `${site}/${script}`)
      await guest.call('ready')
      entry.guests.push(guest)
    }
  }
}

function compare(sample, rounds) {
  const entries = Object.entries(running).map(([name, entry]) => [name, () => sample(entry)])
  return interleave(Object.fromEntries(entries), { rounds, warmups: Math.ceil(rounds / 4) })
}

/** Times a workload, with the `host` or the `guest` as the caller. */
window.measureCalls = (workload, caller, rounds) =>
  compare(
    ({ guests: [guest] }) =>
      caller === 'host' ? workloads[workload](guest) : guest.call('measure', workload),
    rounds,
  )

/** Times the 100 round trips that follow a page's first 100, for one contender that is alone in the page. */
window.measureCold = async (name, caller, site) => {
  const { script, host } = contenders[name]
  const guest = await host(served).connect('frame', `${site}/${script}`)
  // Comlink closes the port of a proxy that is collected.
  running[name] = { guests: [guest] }
  return caller === 'host' ? workloads.cold(guest) : guest.call('measure', 'cold')
}

/** Sends `events` events in one tick, and waits until every guest has said that it heard them all. */
function fanOut(entry, events) {
  return new Promise((resolve, reject) => {
    let waiting = entry.guests.length
    entry.onHeardAll = (heard) => {
      if (heard !== events) reject(new Error(`A guest heard ${heard} of ${events} events.`))
      if (--waiting === 0) resolve()
    }
    for (let n = 1; n <= events; n++) entry.host.broadcast({ isLast: n === events })
  })
}

/** Times a fan-out. A last call to each guest keeps unread replies out of the next contender's sample. */
window.measureFanOut = (events, rounds) =>
  compare(async (entry) => {
    const time = await timeEach(1, () => fanOut(entry, events))
    await Promise.all(entry.guests.map(({ call }) => call('echo', 0)))
    return time
  }, rounds)
