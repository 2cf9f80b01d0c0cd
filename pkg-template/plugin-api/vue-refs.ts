import { computed, getCurrentScope, onScopeDispose, shallowRef, type ComputedRef, type ShallowRef } from 'vue'
import type { LiveValue } from './live-value.js'
import { isSame } from './values.js'

/** A read-only Vue ref that follows a part of the shared state. */
export type StateRef<T> = ComputedRef<T> & {
  /** Resolves when the first value has arrived. Rejects if the path may not be read. */
  readonly ready: Promise<void>
}

interface Subscription {
  latest: ShallowRef<unknown>
  /** How many refs read it. One that was made outside an effect scope counts until the plugin stops. */
  readers: number
  end(): void
}

/**
 * Makes refs of one plugin's live values. Those of one path share a subscription, so that a getter which is called
 * at each render, where no scope would clean up after it, adds nothing.
 */
export class StateRefs {
  readonly #subscriptions = new Map<string, Subscription>()

  /** A ref of what `show` makes of `live`. `source` says what `live` follows. */
  follow<S, T>(source: unknown[], live: LiveValue<S>, show: (state: S | undefined) => T): StateRef<T> {
    const key = JSON.stringify(source)
    const subscription = this.#subscriptions.get(key) ?? subscribe(live)
    this.#subscriptions.set(key, subscription)
    subscription.readers++
    if (getCurrentScope()) {
      onScopeDispose(() => {
        if (--subscription.readers > 0) return
        this.#subscriptions.delete(key)
        subscription.end()
      })
    }
    const ref = computed<T>((previous) => {
      const next = show(subscription.latest.value as S | undefined)
      // Vue renders again for a new object, even if it holds the same data.
      return isSame(next, previous) ? (previous as T) : next
    })
    return Object.assign(ref, { ready: live.ready })
  }
}

function subscribe(live: LiveValue<unknown>): Subscription {
  const latest = shallowRef(live.value)
  const unsubscribe = live.subscribe((value) => {
    latest.value = value
  })
  const end = () => {
    unsubscribe()
    live.release()
  }
  return { latest, readers: 0, end }
}
