import { failure } from '../../common/errors.js'
import { child, isFields, type Fields } from '../../plugin-api/values.js'
import type { WriteMode } from '../../plugin-api/wire.js'

/** Where the state is kept. A Redux store is one. */
export interface StateContainer {
  /** The current state. A change makes new objects along its path, and leaves the others as they are. */
  getState(): unknown
  /** Applies an action. */
  dispatch(action: any): unknown
  /** Calls `listener` after each action, and returns its remover. */
  subscribe(listener: () => void): () => void
}

/** One change of the state. */
export interface Write {
  mode: WriteMode
  path: readonly string[]
  value: unknown
}

/** The one action that the store dispatches. */
export interface WriteAction {
  type: 'mortise/write'
  payload: Write
  /** The plugin that writes. It is absent when the host does. */
  meta: { plugin?: string }
}

/** The sections that the state always has. */
export const SECTIONS = ['ui', 'data', 'widgets', 'queries']
const EMPTY: Fields = Object.freeze({})

/**
 * Lets plugins' writes reach a Redux store: give the result to `combineReducers` or `configureStore`.
 * It holds the host's `reducers`, and one for each of `ui`, `data`, `widgets` and `queries` that they lack.
 */
export function withPluginState<Own extends Record<string, (state: any, action: any) => unknown>>(
  reducers: Own,
): Own &
  Record<
    Exclude<'ui' | 'data' | 'widgets' | 'queries', keyof Own>,
    (state: Record<string, unknown> | undefined, action: { type: string }) => Record<string, unknown>
  > {
  const keep = (state: unknown = EMPTY, _action: unknown) => state
  const all = { ...Object.fromEntries(SECTIONS.map((section) => [section, keep])), ...reducers }
  const wrapped = Object.entries(all).map(([section, reducer]) => [
    section,
    (state: unknown, action: WriteAction) =>
      action.type === 'mortise/write' && action.payload.path[0] === section
        ? written(state, action.payload, 1)
        : reducer(state, action),
  ])
  return Object.fromEntries(wrapped)
}

/** `current`, which lies `depth` steps down the write's path, as the write leaves it. */
export function written(current: unknown, write: Write, depth: number): unknown {
  const { mode, path, value } = write
  if (depth === path.length && mode !== 'merge') return mode === 'set' ? value : undefined
  if (current != null && !isFields(current)) {
    throw failure(
      'INVALID_ARGUMENT',
      `Cannot write into ${path.slice(0, depth).join('.')}, which is not an object.`,
    )
  }
  // Spreading and computed keys define own properties, so `__proto__` is a key like any other.
  if (depth === path.length) return Object.freeze({ ...current, ...(value as Fields) })
  const key = path[depth]
  if (mode === 'remove' && child(current, key) === undefined) return current
  const next: Fields = { ...current, [key]: written(child(current, key), write, depth + 1) }
  if (mode === 'remove' && depth === path.length - 1) delete next[key]
  return Object.freeze(next)
}
