import { ask, host } from './host.js'

type Listener = ((event: Event) => unknown) | { handleEvent(event: Event): unknown }

interface ListenerOptions {
  once?: boolean
  signal?: EventTarget & { aborted: boolean }
}

/** The events whose remaining listeners are to be skipped. */
const stopped = new WeakSet<Event>()

export class Event {
  readonly type: string
  readonly cancelable: boolean
  readonly timeStamp = ask('now')
  defaultPrevented = false
  target: EventTarget | null = null
  currentTarget: EventTarget | null = null

  constructor(type: unknown, options?: EventInit) {
    this.type = String(type)
    this.cancelable = Boolean(options?.cancelable)
  }

  preventDefault(): void {
    this.defaultPrevented = this.cancelable
  }

  /** There is no tree for an event to travel through. */
  stopPropagation(): void {}

  stopImmediatePropagation(): void {
    stopped.add(this)
  }
}

export class CustomEvent extends Event {
  readonly detail: unknown

  constructor(type: unknown, options?: CustomEventInit<unknown>) {
    super(type, options)
    this.detail = options?.detail ?? null
  }
}

export class EventTarget {
  /** Each type's listeners, and whether each is for one time only. */
  readonly #listeners = new Map<string, Map<Listener, boolean>>()

  addEventListener(type: string, listener: Listener | null, options?: ListenerOptions | boolean): void {
    const { once = false, signal } =
      typeof options === 'object' && options ? options : ({} as ListenerOptions)
    const listeners = this.#listeners.get(type) ?? new Map<Listener, boolean>()
    if (!listener || listeners.has(listener) || signal?.aborted) return
    this.#listeners.set(type, listeners.set(listener, once))
    signal?.addEventListener('abort', () => this.removeEventListener(type, listener))
  }

  removeEventListener(type: string, listener: Listener): void {
    this.#listeners.get(type)?.delete(listener)
  }

  dispatchEvent(event: Event): boolean {
    const listeners = this.#listeners.get(event.type) ?? new Map<Listener, boolean>()
    event.target = event.currentTarget = this
    for (const [listener, once] of Array.from(listeners)) {
      if (stopped.has(event)) break
      if (!listeners.has(listener)) continue
      if (once) listeners.delete(listener)
      const call = () =>
        typeof listener === 'function' ? listener.call(this, event) : listener.handleEvent(event)
      host.channel.guard(call, [])
    }
    event.currentTarget = null
    stopped.delete(event)
    return !event.defaultPrevented
  }
}
