import type { Eventbus } from '../eventbus/eventbus.js'
import type { EventMap, EventOptions } from '../eventbus/types.js'

/** Puts each handler on the bus as `<prepend>:<key>`, and returns the function that takes them off again. */
export function bind(
  eventbus: Eventbus,
  prepend: string,
  handlers: EventMap,
  owner: object,
  options: EventOptions = { guard: true },
): () => void {
  const events = Object.entries(handlers).map(([key, handler]) => [`${prepend}:${key}`, handler] as const)
  for (const [name, handler] of events) eventbus.on(name, handler, owner, options)
  return () => {
    for (const [name, handler] of events) eventbus.off(name, handler, owner)
  }
}
