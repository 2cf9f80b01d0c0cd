// The bus against @typhonjs-plugin/eventbus. Both run on one thread, as a shared machine's cores differ in speed.
import * as typhonBus from '@typhonjs-plugin/eventbus'
import * as mortiseBus from 'mortise-engine/eventbus'
import { checkTarget, formatRatio, formatTime, interleave, printTable } from './support/index.js'

const load = (name) => import(`./support/eventbus-workloads.js?${name}`)
const [ours, theirs] = [await load('mortise'), await load('typhon')]

const rows = []
let slowest = 0
for (const [title, { hasTarget = true }] of Object.entries(ours.cases)) {
  const { mortise, typhon } = await interleave(
    {
      mortise: () => ours.sample(mortiseBus, ours.cases[title]),
      typhon: () => theirs.sample(typhonBus, theirs.cases[title]),
    },
    { rounds: 41, warmups: 10 },
  )
  rows.push([title, formatTime(mortise), formatTime(typhon), formatRatio(typhon, mortise)])
  if (hasTarget) slowest = Math.max(slowest, mortise / typhon)
}
printTable('Event bus, beside 50 other events', ['Operation', 'Mortise', 'TyphonJS', 'Speed-up'], rows)
checkTarget('`trigger` and `triggerSync` are at least as fast as in TyphonJS', slowest <= 1)
