import { emitLive, Plugin } from '../host/internal.js'
import { checkEvent } from '../plugin-api/event-names.js'
import { frozenCopy } from '../plugin-api/values.js'
import { callerOf } from './caller.js'
import { checkList, checkOptionNames } from './options.js'

/** Settings of an `EventbusPlugin`. */
export interface EventbusOptions {
  /** The global events that may be emitted. `*` stands for any text. Default: all. */
  events?: readonly string[]
}

/** The `eventbus` service behind `$eventbus.global`. Each global event is an event of this plugin. */
export class EventbusPlugin extends Plugin {
  readonly #events?: readonly string[]

  constructor(options: EventbusOptions = {}) {
    super({ name: 'eventbus', methods: ['emitGlobal'] })
    checkOptionNames('An EventbusPlugin', options, ['events'])
    this.#events = checkList(this.name, 'events', options.events)
  }

  /** @internal Frameworks wrap only plain objects in proxies, on which private fields would fail. */
  get [Symbol.toStringTag](): string {
    return 'EventbusPlugin'
  }

  /** For plugins. Emits `event` with `{ sender, data }`, to those who listen now. */
  emitGlobal(event: string, data?: unknown): void {
    const sender = callerOf(this, 'emitGlobal')
    checkEvent(event, this.#events)
    // Listeners in the page share this object, so none may be able to change it for the next.
    emitLive(this, event, Object.freeze({ sender, data: frozenCopy(data) }))
  }
}
