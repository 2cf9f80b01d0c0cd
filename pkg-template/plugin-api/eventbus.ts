import { failure } from '../common/errors.js'
import { LONGEST_TIMER } from '../common/values.js'
import { checkEvent } from './event-names.js'
import type { Session } from './port.js'

/** What a listener of a global event receives. */
export interface GlobalEvent<T = unknown> {
  /** The plugin that emitted it, as the engine knows it. */
  sender: string
  /** Its payload. */
  data: T
}

/** Settings of one `once`. */
export interface OnceOptions {
  /** How long to wait, in milliseconds. Default: the API's `onceTimeout`. */
  timeout?: number
  /** Called if the wait ends without the event. */
  onTimeout?: () => void
}

/** Events between all plugins. Needs the host's `EventbusPlugin`. */
export interface GlobalEventbus {
  /** Listens to an event, and returns the listener's remover. */
  on<T = unknown>(event: string, listener: (event: GlobalEvent<T>) => void): () => void
  /** Listens to the next such event, for a limited time, and returns the listener's remover. */
  once<T = unknown>(
    event: string,
    listener: (event: GlobalEvent<T>) => void,
    options?: OnceOptions,
  ): () => void
  /** Sends an event to every plugin that listens, this one included. Rejects if the host refuses it. */
  emit(event: string, data?: unknown): Promise<void>
}

/** Events inside one plugin. They never leave it. */
export interface ScopedEventbus {
  /** Listens to an event, and returns the listener's remover. */
  on<T = unknown>(event: string, listener: (payload: T) => void): () => void
  /** Listens to the next such event, for a limited time, and returns the listener's remover. */
  once<T = unknown>(event: string, listener: (payload: T) => void, options?: OnceOptions): () => void
  /** Calls the event's listeners now. */
  emit(event: string, payload?: unknown): void
  /** Events between all plugins. */
  readonly global: GlobalEventbus
}

type Listener = (payload: any) => unknown

interface Entry {
  listener: Listener
  remove(): void
}

/** Where a table's events come from. `open` comes before an event's first listener, `close` after its last. */
interface Source {
  check(event: string): void
  open?(event: string): void
  close?(event: string): void
}

const ONCE_TIMEOUT = 5000

class ListenerTable {
  readonly #entries = new Map<string, Set<Entry>>()

  constructor(
    private readonly session: Session,
    private readonly source: Source,
  ) {}

  readonly on = (event: string, listener: Listener): (() => void) => this.#add(event, listener).remove

  readonly once = (event: string, listener: Listener, options: OnceOptions = {}): (() => void) => {
    const { timeout = this.session.options.onceTimeout ?? ONCE_TIMEOUT, onTimeout } = options
    if (!(timeout >= 0))
      throw failure('INVALID_ARGUMENT', 'The timeout of once must be 0 or more milliseconds.')
    const entry = this.#add(event, listener, () => clearTimeout(timer))
    entry.listener = (payload) => {
      entry.remove()
      return listener(payload)
    }
    const giveUp = () => {
      entry.remove()
      if (onTimeout) this.session.shield(onTimeout)
    }
    const timer = timeout > LONGEST_TIMER ? undefined : setTimeout(giveUp, timeout)
    return entry.remove
  }

  /** Listeners added meanwhile wait for the next event; those removed meanwhile are skipped. */
  deliver(event: string, payload: unknown): void {
    const entries = this.#entries.get(event)
    if (!entries) return
    for (const entry of Array.from(entries)) {
      if (entries.has(entry)) this.session.shield(() => entry.listener(payload))
    }
  }

  clear(): void {
    for (const entries of this.#entries.values()) for (const entry of entries) entry.remove()
  }

  #add(event: string, listener: Listener, onRemoved?: () => void): Entry {
    this.session.checkLive()
    this.source.check(event)
    if (typeof listener !== 'function') {
      throw failure('INVALID_ARGUMENT', `The listener of "${event}" must be a function.`)
    }
    const entries = this.#entries.get(event) ?? new Set()
    if (entries.size === 0) this.source.open?.(event)
    const remove = () => {
      if (!entries.delete(entry)) return
      onRemoved?.()
      if (entries.size > 0) return
      this.#entries.delete(event)
      this.source.close?.(event)
    }
    const entry = { listener, remove }
    this.#entries.set(event, entries.add(entry))
    return entry
  }
}

/** Makes a plugin's `$eventbus`, and the function that removes all its listeners. */
export function createEventbus(session: Session): [ScopedEventbus, () => void] {
  const { port, options } = session
  const checkLocal = (event: string) => checkEvent(event, options.events)
  const local = new ListenerTable(session, { check: checkLocal })
  const global: ListenerTable = new ListenerTable(session, {
    check: checkEvent,
    open(event) {
      // Under the name `queue` the engine also emits a list of its own, as it does for every plugin.
      const hear = (wrapped: GlobalEvent) => Array.isArray(wrapped) || global.deliver(event, wrapped)
      port.on('eventbus', event, hear)
    },
    close: (event) => session.stopped || port.off('eventbus', event),
  })
  const eventbus: ScopedEventbus = {
    on: local.on,
    once: local.once,
    emit(event, payload) {
      checkLocal(event)
      local.deliver(event, payload)
    },
    global: {
      on: global.on,
      once: global.once,
      async emit(event, ...data) {
        session.checkLive()
        await port.call('eventbus', 'emitGlobal', event, ...data)
      },
    },
  }
  const clear = () => {
    local.clear()
    global.clear()
  }
  return [eventbus, clear]
}
