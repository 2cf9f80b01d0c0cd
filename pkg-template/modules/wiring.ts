import type { Eventbus } from '../eventbus/eventbus.js'
import { EventbusProxy } from '../eventbus/proxy.js'
import { EventbusSecure, type EventbusSecureObj } from '../eventbus/secure.js'
import { bind } from './bindings.js'
import type { Deadline } from './deadline.js'
import { managerEvents, type ManagerMethods } from './manager-events.js'
import type { PluginSupportImpl } from './options.js'

/** A manager's bus, and all that hangs on it besides modules: the manager's events, its extensions and its views. */
export class Wiring {
  readonly supports: PluginSupportImpl[] = []
  readonly #proxies: EventbusProxy[] = []
  readonly #secured: EventbusSecureObj[] = []
  #unbind: (() => void) | undefined

  constructor(
    private readonly manager: ManagerMethods,
    public eventbus: Eventbus,
    public prepend: string,
  ) {}

  /** Puts the manager's events on the bus, and has the extensions do the same. */
  connect(oldEventbus: Eventbus | null = null, oldPrepend?: string): void {
    this.#unbind = bind(this.eventbus, this.prepend, managerEvents(this.manager), this.manager)
    for (const support of this.supports) {
      support.setEventbus({ oldEventbus, newEventbus: this.eventbus, oldPrepend, newPrepend: this.prepend })
    }
  }

  /** Moves to another bus. Proxies stay on the one that they were made for. */
  moveTo(eventbus: Eventbus, prepend: string): void {
    const old = [this.eventbus, this.prepend] as const
    this.#unbind?.()
    this.eventbus = eventbus
    this.prepend = prepend
    this.connect(...old)
    for (const secured of this.#secured) secured.setEventbus(eventbus)
  }

  createProxy(): EventbusProxy {
    const proxy = new EventbusProxy(this.eventbus)
    this.#proxies.push(proxy)
    return proxy
  }

  createSecure(name?: string): EventbusSecure {
    const secured = EventbusSecure.initialize(this.eventbus, name)
    this.#secured.push(secured)
    return secured.eventbusSecure
  }

  destroyViews(): void {
    for (const view of [...this.#secured.splice(0), ...this.#proxies.splice(0)]) view.destroy()
  }

  /** Takes the manager's events off the bus and destroys every extension. Returns what they threw. */
  async disconnect(deadline: Deadline): Promise<unknown[]> {
    const errors: unknown[] = []
    this.#unbind?.()
    for (const support of this.supports.splice(0)) {
      try {
        const done = support.destroy({ eventbus: this.eventbus, eventPrepend: this.prepend })
        await deadline.bound(done, `The destroy method of ${support.constructor.name}`)
      } catch (error) {
        errors.push(error)
      }
    }
    return errors
  }
}
