// `mortise-engine/client/vue`: the API of `mortise-engine/client/api`, with getters that give Vue refs.

import { unref } from 'vue'
import { usePluginApi as usePlainApi, type PluginApi } from './index.js'
import { checkFilter } from './live-value.js'
import type { PluginApiOptions, PluginPort } from './port.js'
import type { QueryState, StatePath, Store } from './store.js'
import { StateRefs, type StateRef } from './vue-refs.js'

export type { StateRef }

/** The getters of `$store`. A ref is `undefined` until it is `ready`, and while nothing is at its path. */
export interface RefGetters {
  /** Follows the value at `path`, or what `filter` makes of it. The filter never gets `undefined`. */
  get<T = unknown, S = any>(path: StatePath, filter?: (state: S) => T): StateRef<T | undefined>
  /** Follows `ui`. It starts as an empty object, so that a template can read its keys at once. */
  getUiState<T = Record<string, unknown>>(): StateRef<Partial<T>>
  /** Follows `widgets[widgetId]`. */
  getWidgetState<T = Record<string, unknown>>(widgetId?: string): StateRef<T | undefined>
  /** Follows, by id, every widget but the one with the plugin's name. It starts as an empty object. */
  getSiblingWidgetStates<T = Record<string, unknown>>(): StateRef<Record<string, T>>
  /** Follows `queries[id]`. */
  getQueryState<T = unknown>(id: string): StateRef<QueryState<T> | undefined>
  /** Follows `queries[id].data`. */
  getQueryData<T = unknown>(id: string): StateRef<T | undefined>
}

/** One plugin's events and shared state, for Vue. */
export interface VuePluginApi extends Omit<PluginApi, '$store'> {
  /** The shared state. Its `hasChanges` also takes refs. Needs the host's `StorePlugin`. */
  readonly $store: Omit<Store, keyof RefGetters> & RefGetters
}

const made = new WeakMap<PluginApi, VuePluginApi>()

/**
 * As `usePluginApi` of `mortise-engine/client/api`, but the getters of `$store` give refs. One that is made in a
 * component's `setup`, or in another effect scope, stops following the state when that ends.
 */
export function usePluginApi(plugin?: PluginPort, options?: PluginApiOptions): VuePluginApi {
  const plain = usePlainApi(plugin, options)
  const api = made.get(plain) ?? { ...plain, $store: withRefs(plain.$store) }
  made.set(plain, api)
  return api
}

function withRefs(store: Store): VuePluginApi['$store'] {
  const refs = new StateRefs()
  const asItIs = <T>(state: T) => state
  return {
    ...store,
    get<T, S>(path: StatePath, filter?: (state: S) => T) {
      checkFilter(filter)
      // The filter runs inside the ref, so that it runs again when a ref that it reads has changed.
      const show = (state: S | undefined) => (filter && state !== undefined ? filter(state) : (state as T))
      return refs.follow(['path', path], store.get<S>(path), show)
    },
    getUiState: <T>() => refs.follow(['ui'], store.getUiState<Partial<T>>(), (ui) => ui ?? {}),
    getWidgetState: <T>(id?: string) => refs.follow(['widget', id], store.getWidgetState<T>(id), asItIs),
    getSiblingWidgetStates: <T>() =>
      refs.follow(['siblings'], store.getSiblingWidgetStates<T>(), (widgets) => widgets ?? {}),
    getQueryState: <T>(id: string) => refs.follow(['query', id], store.getQueryState<T>(id), asItIs),
    getQueryData: <T>(id: string) => refs.follow(['query data', id], store.getQueryData<T>(id), asItIs),
    hasChanges: (...states) => store.hasChanges(...(states.map(unref) as typeof states)),
  }
}
