import type { Eventbus } from '../../eventbus/eventbus.js'
import { EventbusProxy } from '../../eventbus/proxy.js'
import type { EventCallback } from '../../eventbus/types.js'
import { expect } from '../values.js'

/** A proxy that also has the older spellings. */
export class EventProxy extends EventbusProxy {
  readonly #bus: Eventbus & { getEventbusName?(): string }

  constructor(eventbus: Eventbus) {
    super(eventbus)
    this.#bus = eventbus
  }

  /** How many listeners this proxy has. */
  override get eventCount(): number {
    return this.isDestroyed ? 0 : this.proxyCallbackCount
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
    return this.isDestroyed ? [] : [...this.proxyKeys()]
  }

  /** Visits each of this proxy's listeners. */
  forEachEvent(visit: (name: string, callback: EventCallback, context: unknown) => void): void {
    expect(typeof visit === 'function', 'callback', `a 'function'`)
    if (this.isDestroyed) return
    for (const [name, callback, context] of this.proxyEntries()) visit(name, callback, context)
  }
}
