import { setTimeout as sleep } from 'node:timers/promises'

/**
 * Polls `condition` until it gives a truthy value, and returns that value. A condition that throws is
 * tried again, so it may be a block of assertions; its last error is the cause of the timeout.
 */
export async function until(condition, { timeout = 30_000, what = String(condition) } = {}) {
  const deadline = performance.now() + timeout
  let cause
  do {
    try {
      const value = await condition()
      if (value) return value
      cause = undefined
    } catch (error) {
      cause = error
    }
    await sleep(10)
  } while (performance.now() < deadline)
  throw new Error(`Waited ${timeout} ms for ${what}`, { cause })
}
