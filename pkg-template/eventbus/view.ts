import type { Untyped } from '../common/untyped.js'
import type { Eventbus } from './eventbus.js'
import type { EventOptionsOut } from './types.js'

/** What a view needs of the bus behind it. */
export type Triggerable = Pick<
  Eventbus,
  'name' | 'keys' | 'keysWithOptions' | 'getOptions' | 'getType' | 'triggerSync' | 'triggerAsync'
> &
  Record<'trigger' | 'triggerDefer', (name: string, ...args: unknown[]) => unknown>

/** The part of a bus that triggers and looks, passed on to a bus that stays out of the holder's reach. */
export class BusView {
  readonly #bus: () => Triggerable

  /** `bus` returns the bus behind the view, and throws once there is none. */
  protected constructor(bus: () => Triggerable) {
    this.#bus = bus
  }

  /** @internal Frameworks wrap only plain objects in proxies, on which private fields would fail. */
  get [Symbol.toStringTag](): string {
    return this.constructor.name
  }

  /** Calls the bus's listeners now. */
  trigger(name: string, ...args: unknown[]): this {
    this.#bus().trigger(name, ...args)
    return this
  }

  /** Calls the bus's listeners in a later task. */
  triggerDefer(name: string, ...args: unknown[]): this {
    this.#bus().triggerDefer(name, ...args)
    return this
  }

  /** Calls the bus's listeners now, and returns nothing, the only result, or an array of the results. */
  triggerSync(name: string, ...args: unknown[]): Untyped {
    return this.#bus().triggerSync(name, ...args)
  }

  /** As `triggerSync`, but waits for results that are promises. */
  triggerAsync(name: string, ...args: unknown[]): Promise<Untyped> {
    return this.#bus().triggerAsync(name, ...args)
  }

  /** The options of an event, over all its listeners on the bus. */
  getOptions(name: string): EventOptionsOut {
    return this.#bus().getOptions(name)
  }

  /** Which trigger suits an event, if its listeners say. */
  getType(name: string): EventOptionsOut['type'] {
    return this.#bus().getType(name)
  }

  /** The events that have a listener on the bus, or those of them that match. */
  *keys(regex?: RegExp): Generator<string, void> {
    yield* this.#bus().keys(regex)
  }

  /** As `keys`, each with its options. */
  *keysWithOptions(regex?: RegExp): Generator<[string, EventOptionsOut], void> {
    yield* this.#bus().keysWithOptions(regex)
  }
}
