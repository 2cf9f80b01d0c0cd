// In-page calls, events and start-up, beside @remixproject/engine.
// `--full` also gives the Remix engine the burst of 50,000, which takes it about half a minute.
import remixEngine from '@remixproject/engine'
import * as mortiseEngine from 'mortise-engine'
import { checkTarget, formatRatio, formatTime, interleave, printTable } from './support/index.js'

async function load(name, api) {
  const { createWorkloads } = await import(`./support/in-page-workloads.js?${name}`)
  return createWorkloads(api)
}
const [mortise, remix] = [await load('mortise', mortiseEngine), await load('remix', remixEngine)]

/** The counts differ so that a sample lasts about as long on either engine. */
const compare = (workload, ourCount, theirCount) =>
  interleave(
    { mortise: () => mortise[workload](ourCount), remix: () => remix[workload](theirCount) },
    { warmups: 2 },
  )

const call = await compare('call', 100_000, 5000)
const asyncCall = await compare('asyncCall', 100_000, 5000)
const emit = await compare('emitToOne', 1_000_000, 300_000)
const emitToTen = await compare('emitToTen', 200_000, 50_000)
const register = await compare('register')
const activate = await compare('activate')
// Ten small bursts make one sample, so that both sizes pay for the same amount of garbage.
async function smallBursts() {
  let total = 0
  for (let count = 0; count < 10; count++) total += await mortise.burst(5000)
  return total / 10
}
const bursts = await interleave({
  small: smallBursts,
  large: () => mortise.burst(50_000),
  remix: () => remix.burst(5000),
})
const watched = await interleave({
  small: () => mortise.queueListener(5000),
  large: () => mortise.queueListener(50_000),
})
const remixLarge = process.argv.includes('--full') ? await remix.burst(50_000) : undefined

const row = (label, { mortise: ours, remix: theirs }) => [
  label,
  formatTime(ours),
  ...(theirs ? [formatTime(theirs), formatRatio(theirs, ours)] : ['not run', '']),
]
printTable(
  'In-page plugins',
  ['Time for one', 'Mortise', '@remixproject/engine', 'Speed-up'],
  [
    row('awaited call', call),
    row('awaited call to an async method', asyncCall),
    row('emit to 1 listener', emit),
    row('emit to 10 listeners', emitToTen),
    row('call in a burst of 5,000', { mortise: bursts.small, remix: bursts.remix }),
    row('call in a burst of 50,000', { mortise: bursts.large, remix: remixLarge }),
    row('call with a `queue` listener, after a burst of 5,000', { mortise: watched.small }),
    row('the same after a burst of 50,000', { mortise: watched.large }),
    row('registration, of 120 in a new engine', register),
    row('activation, of 120', activate),
  ],
)
checkTarget('an awaited call is at least 20 times as fast', call.remix >= 20 * call.mortise)
checkTarget('so is one to an async method', asyncCall.remix >= 20 * asyncCall.mortise)
checkTarget(
  'a `queue` listener costs at most 12 times as much after ten times the burst',
  watched.large <= 12 * watched.small,
)
checkTarget('an emit is at least 3 times as fast', emit.remix >= 3 * emit.mortise)
checkTarget(
  'a call in a burst of 50,000 costs at most twice one in a burst of 5,000',
  bursts.large <= 2 * bursts.small,
)
