import type { Eventbus } from '../../eventbus/eventbus.js'
import { EventbusProxy } from '../../eventbus/proxy.js'
import type { EventCallback } from '../../eventbus/types.js'

/** A proxy that also has the older spellings. */
export class EventProxy extends EventbusProxy {
  readonly #bus: Eventbus & { getEventbusName?(): string }

  constructor(eventbus: Eventbus) {
    super(eventbus)
    this.#bus = eventbus
  }

  /** Another proxy of the same bus. */
  createEventProxy(): EventProxy {
    return new EventProxy(this.#bus)
  }

  /** The bus's name. */
  getEventbusName(): string {
    return this.#bus.getEventbusName?.() ?? this.#bus.name
  }

  /** The events that this proxy listens to. */
  getEventNames(): string[] {
    return [...this.proxyKeys()]
  }

  /** Visits each of this proxy's listeners. */
  forEachEvent(visit: (name: string, callback: EventCallback, context: unknown) => void): void {
    for (const [name, callback, context] of this.proxyEntries()) visit(name, callback, context)
  }
}
