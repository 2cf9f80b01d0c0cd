import assert from 'node:assert/strict'
import { test } from 'node:test'
import { runProgram } from './random-program.js'
import { onVirtualTime } from './virtual-time.js'

const PROGRAMS = Number(process.env.MORTISE_PROGRAMS ?? 60)

test('random programs settle, mistake no caller and never trouble the engine', async () => {
  for (let seed = 1; seed <= PROGRAMS; seed++) {
    const broken = await onVirtualTime((advance) => runProgram(seed, advance))
    assert.deepEqual({ seed, broken }, { seed, broken: [] })
  }
})
