import { failure } from '../common/errors.js'
import { isObject } from '../common/values.js'
import type { Mirror } from './mirror.js'
import { isSame } from './values.js'
import type { WirePath } from './wire.js'

/** A part of the shared state that keeps itself up to date. Its functions need no `this`. */
export interface LiveValue<T> {
  /** The latest value: `undefined` until `ready`, and while nothing is at the path. Do not change it. */
  readonly value: T | undefined
  /** Resolves when the first value has arrived. Rejects if the path may not be read. */
  readonly ready: Promise<void>
  /** Returns `value`, which is the same object until it changes, as `useSyncExternalStore` needs. */
  getSnapshot(): T | undefined
  /** Calls `subscriber` after each change of `value`, and returns its remover. */
  subscribe(subscriber: (value: T | undefined) => void): () => void
  /** Stops following the path unless it has subscribers. Using the value again follows it again. */
  release(): void
}

/** Marks a live value, also behind a framework's proxy or from another copy of this package. */
const isLive = Symbol.for('mortise.liveValue')

/** The current data of a live value. Anything else is its own data. */
export function dataOf(state: unknown): unknown {
  return isObject(state) && isLive in state ? state.value : state
}

/** Throws unless `filter` is a function, or absent. */
export function checkFilter(filter: unknown): void {
  if (filter !== undefined && typeof filter !== 'function') {
    throw failure('INVALID_ARGUMENT', 'The filter of $store.get must be a function.')
  }
}

/** Follows `path`, as `filter` shows it. */
export function liveValue<T>(mirror: Mirror, path: WirePath, filter?: (state: any) => T): LiveValue<T> {
  checkFilter(filter)
  const key = JSON.stringify(path)
  mirror.watch(key, true)
  let source: unknown
  let shown: T | undefined

  function getSnapshot(): T | undefined {
    // After the API's end, a view that renders once more still gets the last value.
    const cell = mirror.ended ? undefined : mirror.watch(key)
    if (!cell || cell.value === source) return shown
    if (filter && cell.value !== undefined) {
      const filtered = filter(cell.value)
      if (!isSame(filtered, shown)) shown = filtered
    } else {
      shown = cell.value as T | undefined
    }
    source = cell.value
    return shown
  }

  const live: LiveValue<T> = {
    get value() {
      return getSnapshot()
    },
    get ready() {
      return mirror.watch(key).ready
    },
    getSnapshot,
    subscribe(subscriber) {
      if (typeof subscriber !== 'function')
        throw failure('INVALID_ARGUMENT', 'A subscriber must be a function.')
      const { subscribers } = mirror.watch(key)
      let told = getSnapshot()
      const wake = () => {
        const value = getSnapshot()
        return value === told ? undefined : subscriber((told = value))
      }
      subscribers.add(wake)
      return () => void subscribers.delete(wake)
    },
    release: () => mirror.release(key),
  }
  return Object.assign(live, { [isLive]: true })
}
