import FakeTimers from '@sinonjs/fake-timers'

const { setTimeout: setRealTimeout, clearTimeout: clearRealTimeout } = globalThis

let installed

export const SECOND = 1000
export const MINUTE = 60 * SECOND

/** Resolves after `milliseconds` of whichever clock is installed. */
export const sleep = (milliseconds) => new Promise((resolve) => setTimeout(resolve, milliseconds))

/** A promise that stays pending. */
export const never = () => new Promise(() => {})

/**
 * Runs `body` with time standing still. `advance(ms)` moves the clock and lets every promise run;
 * `advance()` only lets them run. A body that awaits something which never settles fails by itself,
 * instead of ending the whole file.
 */
export async function onVirtualTime(body) {
  // An unhandled rejection ends a test before its body has returned.
  installed?.uninstall()
  const clock = FakeTimers.install({
    toFake: ['setTimeout', 'clearTimeout', 'setInterval', 'clearInterval', 'Date', 'performance'],
  })
  installed = clock
  let watchdog
  const stuck = new Promise((_, reject) => {
    watchdog = setRealTimeout(
      () => reject(new Error('The test awaits something that never settles.')),
      20_000,
    )
  })
  try {
    return await Promise.race([body((milliseconds = 0) => clock.tickAsync(milliseconds), clock), stuck])
  } finally {
    clearRealTimeout(watchdog)
    if (installed === clock) {
      clock.uninstall()
      installed = undefined
    }
  }
}
