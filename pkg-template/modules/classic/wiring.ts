import type { Eventbus } from '../../eventbus/eventbus.js'
import { bind } from '../bindings.js'
import { copy, destroyed } from '../values.js'
import { classicEvents, type ClassicMethods } from './events.js'
import type { ClassicModule } from './module.js'

/** A change of bus, as the manager's events tell it. */
export interface Move {
  oldEventbus: Eventbus | null
  oldEventPrepend: string | undefined
  newEventbus: Eventbus
  newEventPrepend: string
}

/** The bus of a classic manager, if it has one, and the manager's events on it. */
export class ClassicWiring {
  eventbus: Eventbus | null = null
  #unbind: (() => void) | undefined
  #isClosed = false

  constructor(
    private readonly manager: ClassicMethods,
    public prepend: string,
  ) {}

  /** Moves the manager's events, and the modules' proxies, to another bus. */
  moveTo(newEventbus: Eventbus, newEventPrepend: string, modules: ClassicModule[]): Move {
    if (this.#isClosed) throw destroyed()
    const oldEventbus = this.eventbus
    const oldEventPrepend = oldEventbus ? this.prepend : undefined
    this.#unbind?.()
    this.eventbus = newEventbus
    this.prepend = newEventPrepend
    this.#unbind = bind(newEventbus, newEventPrepend, classicEvents(this.manager), this.manager, {})
    for (const module of modules) module.moveTo(newEventbus, newEventPrepend)
    return { oldEventbus, oldEventPrepend, newEventbus, newEventPrepend }
  }

  /** Tells the old bus of each module that has left it, and both buses of the manager's move. */
  announceMove(move: Move, modules: ClassicModule[]): void {
    const { oldEventbus, oldEventPrepend, newEventbus, newEventPrepend } = move
    for (const { name, data } of modules) {
      oldEventbus?.trigger('typhonjs:plugin:manager:eventbus:changed', {
        oldEventbus,
        oldManagerEventPrepend: oldEventPrepend,
        oldScopedName: `${oldEventPrepend}:${name}`,
        newEventbus,
        newManagerEventPrepend: newEventPrepend,
        newScopedName: `${newEventPrepend}:${name}`,
        ...copy(data),
      })
    }
    oldEventbus?.trigger('typhonjs:plugin:manager:eventbus:removed', { ...move })
    newEventbus.trigger('typhonjs:plugin:manager:eventbus:set', { ...move })
  }

  /** Takes the manager's events off the bus for good. */
  close(): void {
    this.#unbind?.()
    this.eventbus = null
    this.#isClosed = true
  }
}
