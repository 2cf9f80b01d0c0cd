import { BusView, type Triggerable } from './view.js'

/** A secure bus and its controls. Hand out only `eventbusSecure`. */
export interface EventbusSecureObj {
  /** The view. It is `undefined` after `destroy`. */
  eventbusSecure: EventbusSecure
  /** Cuts the view off for good. */
  destroy(): void
  /** Points the view at another bus, and renames it if `name` is given. */
  setEventbus(eventbus: Triggerable, name?: string): void
}

/** A view of a bus that can trigger events, but can neither add, remove nor reach a listener. */
export class EventbusSecure extends BusView {
  #bus: Triggerable | undefined
  #name: string

  private constructor(bus: Triggerable, name: string) {
    super(() => this.#live())
    this.#bus = bus
    this.#name = name
    Object.freeze(this)
  }

  /** Makes a view of `eventbus`. Without a name of its own, it has that of its bus. */
  static initialize(eventbus: Triggerable, name?: string): EventbusSecureObj {
    checkName(name)
    const view = new EventbusSecure(eventbus, name ?? eventbus.name)
    const controls: EventbusSecureObj = {
      eventbusSecure: view,
      destroy() {
        view.#bus = undefined
        Object.assign(controls, { eventbusSecure: undefined })
      },
      setEventbus(next, nextName) {
        checkName(nextName)
        if (!view.#bus) return
        view.#name = nextName ?? (view.#name === view.#bus.name ? next.name : view.#name)
        view.#bus = next
      },
    }
    return controls
  }

  /** Whether the view has been cut off. Every other member then throws a `ReferenceError`. */
  get isDestroyed(): boolean {
    return !this.#bus
  }

  /** The view's name. */
  get name(): string {
    this.#live()
    return this.#name
  }

  #live(): Triggerable {
    if (!this.#bus) throw new ReferenceError('This EventbusSecure instance has been destroyed.')
    return this.#bus
  }
}

function checkName(name: unknown): void {
  if (name !== undefined && typeof name !== 'string') throw new TypeError(`'name' is not a string.`)
}
