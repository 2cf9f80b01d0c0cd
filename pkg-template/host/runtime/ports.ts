import type { Untyped } from '../types/api.js'
import { Call } from './call.js'
import type { Listener } from './events.js'
import { cancel } from './cancel.js'
import { rootOf } from './paths.js'
import type { Seat } from './seat.js'
import { disposed, notActive } from './wording.js'

function refusal(seat: Seat, attempt: string): Error {
  return seat.runtime.driver.isDisposed ? disposed() : notActive(seat.name, attempt)
}

function checkListening(seat: Seat, source: string, event: string): void {
  if (seat.state === 'inactive')
    throw refusal(seat, `It cannot listen on event ${event} of plugin ${source}.`)
}

/** Sends a call. One to a name that is changing hands is for the plugin to come, unless the one that leaves makes it. */
export function send(call: Call): Promise<unknown> {
  if (call.runtime.handovers.isEmpty) return call.send()
  const name = rootOf(call.path)
  const arrival = name !== call.from && call.runtime.handovers.arrival(name)
  return arrival ? arrival.then(() => call.send()) : call.send()
}

/** The Remix engine takes anything for a listener, so a host may have such a slip and never notice it. */
function isUsable(seat: Seat, source: string, event: string, listener: unknown): boolean {
  if (typeof listener === 'function') return true
  const named = typeof event === 'function' ? `${source}, with no plugin named,` : `${event} of "${source}"`
  seat.report(
    'INVALID_ARGUMENT',
    `The listener of "${seat.name}" for ${named} is no function, and is ignored.`,
  )
  return false
}

/** A plugin's `subscribe`. It is no closure, as that would hide a subclass's own method of this name. */
export function subscribe(seat: Seat, source: string, event: string, listener: Listener): () => void {
  const { events } = seat.runtime
  checkListening(seat, source, event)
  const subscription = events.listen(seat, `${source}`, `${event}`, events.kinds.Many, listener)
  return () => events.end(subscription)
}

/**
 * A plugin's `call`, `cancel`, `on`, `once`, `off` and `emit`. They are closures, as hosts hand them
 * around unbound. Names are made strings, as the Remix engine's keys were.
 */
export function portsFor(seat: Seat) {
  const { runtime } = seat
  const { events } = runtime
  const { Single } = events.kinds

  return {
    call(path: string, method: string, ...args: unknown[]): Promise<unknown> {
      if (seat.state === 'inactive') throw refusal(seat, `It cannot call method ${method} of plugin ${path}.`)
      const call = new Call(runtime, seat, `${path}`, `${method}`, args)
      seat.onCall?.(call)
      const promise = send(call)
      return seat === runtime.manager?.seat ? runtime.manager.turn.whileCalling(`${path}`, promise) : promise
    },
    cancel(path: string, method?: string): Promise<void> {
      if (seat.state === 'inactive')
        throw refusal(seat, `It cannot cancel method ${method} of plugin ${path}.`)
      return cancel(seat, `${path}`, method)
    },
    on(source: string, event: string, listener: Listener): void {
      checkListening(seat, source, event)
      if (isUsable(seat, source, event, listener))
        events.listen(seat, `${source}`, `${event}`, Single, listener)
    },
    once(source: string, event: string, listener: Listener): void {
      checkListening(seat, source, event)
      if (isUsable(seat, source, event, listener))
        events.listenOnce(seat, `${source}`, `${event}`, Single, listener)
    },
    off(source: string, event: string): void {
      if (seat.state === 'inactive') throw refusal(seat, 'All event listeners are already removed.')
      events.end(events.find(seat, `${source}`, `${event}`, Single))
    },
    emit(event: string, ...payload: unknown[]): void {
      if (seat.state === 'inactive') throw refusal(seat, `It cannot emit the event ${event}`)
      events.emit(seat, `${event}`, payload)
    },
  }
}

/** A plugin's `app`: the methods and events of every plugin that is registered now. */
export function createApp(seat: Seat): Record<string, Untyped> {
  const { call, on, once, off } = portsFor(seat)
  const entries = Array.from(seat.runtime.seats.values(), ({ name, profile, methods }) => {
    const calls = methods.map((method) => [method, async (...args: unknown[]) => call(name, method, ...args)])
    const events = { on: on.bind(null, name), once: once.bind(null, name), off: off.bind(null, name) }
    return [name, { ...events, profile, ...Object.fromEntries(calls) }]
  })
  return Object.fromEntries(entries)
}

/** A call that the engine makes for a plugin, whatever the plugin's state and grants. */
export function callFor(seat: Seat, path: string, method: string, ...args: unknown[]): Promise<unknown> {
  return new Call(seat.runtime, seat, `${path}`, method, args).sendTrusted()
}
