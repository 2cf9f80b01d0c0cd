import { failure } from '../common/errors.js'
import { dataOf, liveValue, type LiveValue } from './live-value.js'
import type { Mirror } from './mirror.js'
import { frozenCopy, isSame } from './values.js'
import type { WirePath, WriteMode } from './wire.js'

/** The keys that lead from the root of the state to a value. */
export type StatePath = readonly (string | number)[]

/** What `runQuery` keeps under a query's id. `data` is that of the last run that succeeded. */
export interface QueryState<T = unknown> {
  /** How the latest run stands. */
  status: 'loading' | 'success' | 'error'
  /** The latest result. */
  data?: T
  /** Why the latest run failed. */
  error?: string | null
}

/** The shared state, as one plugin may see and change it. A `widgetId` defaults to the plugin's name. */
export interface Store {
  /** Follows the value at `path`, or what `filter` makes of it. The filter never gets `undefined`. */
  get<T = unknown, S = any>(path: StatePath, filter?: (state: S) => T): LiveValue<T>
  /** Follows `ui`. */
  getUiState<T = Record<string, unknown>>(): LiveValue<T>
  /** Follows `widgets[widgetId]`. */
  getWidgetState<T = Record<string, unknown>>(widgetId?: string): LiveValue<T>
  /** Follows, by id, every widget but the one with the plugin's name. */
  getSiblingWidgetStates<T = Record<string, unknown>>(): LiveValue<Record<string, T>>
  /** Follows `queries[id]`. */
  getQueryState<T = unknown>(id: string): LiveValue<QueryState<T>>
  /** Follows `queries[id].data`. */
  getQueryData<T = unknown>(id: string): LiveValue<T>
  /** Whether two states differ in their data, at any depth. A live value stands for its current `value`. */
  hasChanges(a: unknown, b: unknown): boolean
  /** Merges into `ui`. */
  setUiState(payload: object): Promise<void>
  /** Replaces a widget's state. */
  setWidgetState(payload: object, widgetId?: string): Promise<void>
  /** Merges into a widget's state. */
  updateWidgetState(payload: object, widgetId?: string): Promise<void>
  /** Merges into a widget's `config`. */
  updateConfig(payload: object, widgetId?: string): Promise<void>
  /** Merges into a widget's `public` part, which every plugin can read. */
  updatePublic(payload: object, widgetId?: string): Promise<void>
  /** Merges into a widget's `workingState`. */
  publishWorkingState(payload: object, widgetId?: string): Promise<void>
  /** Merges into `data[uuid]`, or replaces it if `override` is true. */
  updateDataItem(uuid: string, payload: object, override?: boolean): Promise<void>
  /** A new id, `plugin-<name>-<entity>-<action>-<unique>`. `entity` and `action` must hold no `-`. */
  createQueryId(entity: string, action: string): Promise<string>
  /** Runs `fetch`, keeps its progress under `id`, and settles as it does. Of overlapping runs, the last begun counts. */
  runQuery<T>(id: string, fetch: () => T | Promise<T>): Promise<T>
  /** Deletes `queries[id]`. A run under way no longer counts. */
  removeQuery(id: string): Promise<void>
}

/** Makes a plugin's `$store`. */
export function createStore(mirror: Mirror): Store {
  const latestRuns = new Map<string, object>()
  const widget = (id?: string): WirePath => ['widgets', id === undefined ? null : step(id)]
  const query = (id: string): WirePath => ['queries', step(id)]
  // The copy is taken now, so that the caller may go on changing its payload. It also unwraps Vue's proxies.
  const write = async (mode: WriteMode, path: WirePath, payload: unknown) =>
    mirror.write(mode, path, frozenCopy(payload))

  return {
    get(path, filter) {
      if (!Array.isArray(path)) throw failure('INVALID_ARGUMENT', 'A path must be an array of keys.')
      return liveValue(mirror, Array.from(path, step), filter)
    },
    getUiState: () => liveValue(mirror, ['ui']),
    getWidgetState: (id) => liveValue(mirror, widget(id)),
    getSiblingWidgetStates: <T>() =>
      liveValue(mirror, ['widgets'], (widgets: Record<string, T>) =>
        Object.fromEntries(Object.entries(widgets).filter(([id]) => id !== mirror.name)),
      ),
    getQueryState: (id) => liveValue(mirror, query(id)),
    getQueryData: (id) => liveValue(mirror, [...query(id), 'data']),
    hasChanges(...states: unknown[]) {
      if (states.length < 2) throw failure('INVALID_ARGUMENT', 'hasChanges needs two states to compare.')
      return !isSame(dataOf(states[0]), dataOf(states[1]))
    },

    setUiState: async (payload) => write('merge', ['ui'], payload),
    setWidgetState: async (payload, id) => write('set', widget(id), payload),
    updateWidgetState: async (payload, id) => write('merge', widget(id), payload),
    updateConfig: async (payload, id) => write('merge', [...widget(id), 'config'], payload),
    updatePublic: async (payload, id) => write('merge', [...widget(id), 'public'], payload),
    publishWorkingState: async (payload, id) => write('merge', [...widget(id), 'workingState'], payload),
    updateDataItem: async (uuid, payload, override) =>
      write(override ? 'set' : 'merge', ['data', step(uuid)], payload),

    async createQueryId(entity, action) {
      // The host finds a query's owner by cutting the last three parts off its id.
      if (![entity, action].every((part) => typeof part === 'string' && /^[^-]+$/.test(part))) {
        throw failure('INVALID_ARGUMENT', 'The entity and the action of a query must be text without "-".')
      }
      return `plugin-${await mirror.open()}-${entity}-${action}-${Math.random().toString(36).slice(2)}`
    },
    async runQuery(id, fetch) {
      const run = {}
      const record = async (state: QueryState) => {
        if (latestRuns.get(id) === run && !mirror.ended) await write('merge', query(id), state)
      }
      latestRuns.set(id, run)
      try {
        await write('merge', query(id), { status: 'loading', error: null })
        try {
          const data = await fetch()
          await record({ status: 'success', data: data ?? null })
          return data
        } catch (error) {
          await record({ status: 'error', error: error instanceof Error ? error.message : String(error) })
          throw error
        }
      } finally {
        if (latestRuns.get(id) === run) latestRuns.delete(id)
      }
    },
    async removeQuery(id) {
      latestRuns.delete(id)
      return write('remove', query(id), null)
    },
  }
}

function step(key: unknown): string {
  if (typeof key === 'string' || typeof key === 'number') return String(key)
  throw failure(
    'INVALID_ARGUMENT',
    `A key or id must be text or a number, not ${key === null ? 'null' : typeof key}.`,
  )
}
