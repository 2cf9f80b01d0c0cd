// A script's worker. It takes a program and then inputs, says `null` when the machine is made, and
// answers with a turn each.
import type { Input, Program, Turn } from '../../script/protocol.js'
import { Machine } from './machine.js'

const port = (globalThis.process?.getBuiltinModule('node:worker_threads').parentPort ??
  globalThis) as unknown as MessagePort

let machine: Promise<Machine> | undefined

function report(turn: Turn): void {
  port.postMessage(
    turn,
    turn.sent.flatMap((item) => ('bytes' in item && item.bytes) || []),
  )
}

async function start(program: Program): Promise<Machine> {
  const made = await Machine.create(program, { isWatched: true })
  port.postMessage(null)
  report(made.start())
  return made
}

port.addEventListener('message', async ({ data }: MessageEvent<Program | Input>) => {
  try {
    if (machine) report((await machine).deliver(data as Input))
    else await (machine = start(data as Program))
  } catch (thrown) {
    const { name, message } = thrown as Error
    report({ sent: [], fault: { error: { name, message, stack: '' } } })
  }
})
