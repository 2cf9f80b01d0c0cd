import type { Untyped } from '../common/untyped.js'

/** A listener. */
export type EventCallback = Function

/** The second argument of `on`: a listener or, after an event map, the context. */
export type CallbackOrContext = ((...args: Untyped[]) => unknown) | object

/** Several listeners at once, by event name. A key may hold several names, separated by spaces. */
export type EventMap = Record<string, EventCallback>

/** How a listener is registered. */
export interface EventOptions {
  /** Refuse further listeners for the event while this one is registered. */
  guard?: boolean
  /** Which trigger suits the event. An `async` function is always `'async'`. */
  type?: 'sync' | 'async'
}

/** What `on` takes, and so do `once` and `before`. */
export type OnArguments = [
  name: string | EventMap,
  callback?: CallbackOrContext,
  context?: Untyped,
  options?: EventOptions,
]

/** The options of an event, over all its listeners. */
export interface EventOptionsOut {
  /** Whether any listener is guarded. */
  guard: boolean
  /** `'async'` if any listener is, and otherwise `'sync'` if any is. */
  type: 'sync' | 'async' | undefined
}

/** The options of one listener. */
export interface StoredOptions {
  /** Whether it is guarded. */
  guard: boolean
  /** 0 for no type, 1 for sync and 2 for async. */
  type: 0 | 1 | 2
}

/** One listener, as the iterators yield it. */
export type EventEntry = [name: string, callback: EventCallback, context: Untyped, options: StoredOptions]

/** What `isGuarded` found. */
export interface GuardReport {
  /** Whether any of the names is guarded. */
  guarded?: boolean
  /** The names that are. */
  names?: string[]
}

/** A bus, a proxy, or another library's object with the same `on` and `off`. */
export interface Listenable {
  /** Adds a listener. */
  on(name: Untyped, callback?: Untyped, context?: Untyped): unknown
  /** Removes the listeners that match. */
  off(name?: Untyped, callback?: Untyped, context?: Untyped): unknown
  /** Whether any of the names is guarded, if it knows of guards. */
  isGuarded?(name: string | EventMap, data: GuardReport): boolean
}
