import { expect, type Callback, type Channel } from './channel.js'

/** The timer globals, and `fire` for when the host says that one is due. The host keeps the clock. */
export function createTimers(channel: Channel) {
  const timers = new Map<number, { callback: Callback; args: unknown[]; repeatAfter?: number }>()
  let lastId = 0

  const setter =
    (repeats: boolean) =>
    (callback: Callback, delay?: unknown, ...args: unknown[]) => {
      expect(callback, 'function', 'A timer')
      const wait = Number(delay) || 0
      timers.set(++lastId, { callback, args, repeatAfter: repeats ? wait : undefined })
      channel.send(['timer', lastId, wait])
      return lastId
    }

  function clear(id: number): void {
    if (timers.delete(id)) channel.send(['timer', id])
  }

  function fire(id: number): void {
    const timer = timers.get(id)
    if (!timer) return
    // An interval is set anew each time, so ticks cannot pile up behind a slow script.
    if (timer.repeatAfter === undefined) timers.delete(id)
    else channel.send(['timer', id, timer.repeatAfter])
    channel.guard(timer.callback, timer.args)
  }

  const globals = {
    setTimeout: setter(false),
    setInterval: setter(true),
    clearTimeout: clear,
    clearInterval: clear,
    queueMicrotask(callback: Callback): void {
      expect(callback, 'function', 'queueMicrotask')
      void Promise.resolve().then(() => channel.guard(callback, []))
    },
  }
  return { globals, fire }
}
