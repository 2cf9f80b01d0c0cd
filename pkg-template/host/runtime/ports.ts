import { rootOf } from '../../common/paths.js'
import type { Ports } from '../records/plugin-object.js'
import type { Listener } from '../records/subscription.js'
import type { Untyped } from '../types/api.js'
import { Call } from './call.js'
import { cancel } from './cancel.js'
import type { PluginRecord } from './runtime.js'
import { disposed, notActive } from './wording.js'

function refusal(record: PluginRecord, attempt: string): Error {
  return record.runtime.driver.isDisposed ? disposed() : notActive(record.name, attempt)
}

function checkListening(record: PluginRecord, source: string, event: string): void {
  if (record.state === 'inactive')
    throw refusal(record, `It cannot listen on event ${event} of plugin ${source}.`)
}

/** Sends a call. One to a name that is changing hands is for the plugin to come, unless the one that leaves makes it. */
export function send(call: Call): Promise<unknown> {
  if (call.runtime.handovers.isEmpty) return call.send()
  const name = rootOf(call.path)
  const arrival = name !== call.from && call.runtime.handovers.arrival(name)
  return arrival ? arrival.then(() => call.send()) : call.send()
}

/** The Remix engine takes anything for a listener, so a host may have such a slip and never notice it. */
function isUsable(record: PluginRecord, source: string, event: string, listener: unknown): boolean {
  if (typeof listener === 'function') return true
  const named = typeof event === 'function' ? `${source}, with no plugin named,` : `${event} of "${source}"`
  record.report(
    'INVALID_ARGUMENT',
    `The listener of "${record.name}" for ${named} is no function, and is ignored.`,
  )
  return false
}

/** A plugin's `subscribe`. It is no closure, as that would hide a subclass's own method of this name. */
export function subscribe(
  record: PluginRecord,
  source: string,
  event: string,
  listener: Listener,
): () => void {
  const { events } = record.runtime
  checkListening(record, source, event)
  const subscription = events.listen(record, `${source}`, `${event}`, events.kinds.Many, listener)
  const end = () => events.end(subscription)
  end[Symbol.dispose] = end
  return end
}

/**
 * A plugin's `call`, `cancel`, `on`, `once`, `off` and `emit`. They are closures, as hosts hand them
 * around unbound. Names are made strings, as the Remix engine's keys were.
 */
export function portsFor(record: PluginRecord): Ports {
  const { runtime } = record
  const { events } = runtime
  const { Single } = events.kinds

  return {
    call(path: string, method: string, ...args: unknown[]): Promise<unknown> {
      if (record.state === 'inactive')
        throw refusal(record, `It cannot call method ${method} of plugin ${path}.`)
      const call = new Call(runtime, record, `${path}`, `${method}`, args)
      record.onCall?.(call)
      const promise = send(call)
      return record === runtime.manager?.record ? runtime.manager.whileCalling(`${path}`, promise) : promise
    },
    cancel(path: string, method?: string): Promise<void> {
      if (record.state === 'inactive')
        throw refusal(record, `It cannot cancel method ${method} of plugin ${path}.`)
      return cancel(record, `${path}`, method)
    },
    on(source: string, event: string, listener: Listener): void {
      checkListening(record, source, event)
      if (isUsable(record, source, event, listener))
        events.listen(record, `${source}`, `${event}`, Single, listener)
    },
    once(source: string, event: string, listener: Listener): void {
      checkListening(record, source, event)
      if (isUsable(record, source, event, listener))
        events.listenOnce(record, `${source}`, `${event}`, Single, listener)
    },
    off(source: string, event: string): void {
      if (record.state === 'inactive') throw refusal(record, 'All event listeners are already removed.')
      events.end(events.find(record, `${source}`, `${event}`, Single))
    },
    emit(event: string, ...payload: unknown[]): void {
      if (record.state === 'inactive') throw refusal(record, `It cannot emit the event ${event}`)
      events.emit(record, `${event}`, payload)
    },
  }
}

/** A plugin's `app`: the methods and events of every plugin that is registered now. */
export function createApp(record: PluginRecord): Record<string, Untyped> {
  const { call, on, once, off } = portsFor(record)
  const entries = Array.from(record.runtime.records.values(), ({ name, profile, methods }) => {
    const calls = methods.map((method) => [method, async (...args: unknown[]) => call(name, method, ...args)])
    const events = { on: on.bind(null, name), once: once.bind(null, name), off: off.bind(null, name) }
    return [name, { ...events, profile, ...Object.fromEntries(calls) }]
  })
  return Object.fromEntries(entries)
}

/** A call that the engine makes for a plugin, whatever the plugin's state and grants. */
export function callFor(
  record: PluginRecord,
  path: string,
  method: string,
  ...args: unknown[]
): Promise<unknown> {
  return new Call(record.runtime, record, `${path}`, method, args).sendTrusted()
}
