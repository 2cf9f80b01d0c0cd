/** Calls listeners and gathers their results. Here `undefined` always means "no result". */
import type { Listeners } from './listeners.js'
import { isList, split } from './names.js'
import type { Listener } from './registration.js'

type Deliver = (listeners: readonly Listener[], args: unknown[]) => unknown

/** Delivers each event that `name` stands for, and returns its result or the `merge` of several. */
export function dispatch(
  table: Listeners,
  name: string,
  args: unknown[],
  deliver: Deliver,
  merge: (results: unknown[]) => unknown,
): unknown {
  // No event has a space in its name, so a name that has listeners needs no parsing.
  const named = table.of(name)
  if (named === undefined && isList(name)) {
    return merge(
      split(name)
        .map((one) => dispatch(table, one, args, deliver, merge))
        .filter(isResult),
    )
  }
  const all = table.ofAll()
  const result = named && deliver(named, args)
  return all ? deliver(all, [name, ...args]) : result
}

/** Calls each listener and ignores what it returns. */
export function notify(listeners: readonly Listener[], args: unknown[]): void {
  callEach(listeners, args)
}

/** Calls each listener and returns no result, the only one, or an array of them. */
export function collect(listeners: readonly Listener[], args: unknown[]): unknown {
  if (listeners.length === 1) return call(listeners[0], args)
  return unwrap(resultsOf(listeners, args))
}

/** As `collect`, once every result has resolved. */
export async function collectAsync(listeners: readonly Listener[], args: unknown[]): Promise<unknown> {
  return settle(resultsOf(listeners, args))
}

/** Joins the results of several events into one flat array, unless only one event had a result. */
export function merge(results: unknown[]): unknown {
  return results.length > 1 ? results.flat() : results[0]
}

/** Joins the promised results of several events. */
export async function mergeAsync(promises: unknown[]): Promise<unknown> {
  if (promises.length <= 1) return promises[0]
  return unwrap((await Promise.all(promises)).filter(isResult).flat())
}

/** No result, the only one, or an array of them. */
export function collapse(values: unknown[]): unknown {
  return unwrap(values.filter(isResult))
}

/** As `collapse`, once every value has resolved. */
export async function settle(values: unknown[]): Promise<unknown> {
  return collapse(await Promise.all(values))
}

function resultsOf(listeners: readonly Listener[], args: unknown[]): unknown[] {
  // oxlint-disable-next-line no-new-array -- a length: growing the array would cost more than the listeners
  const results = new Array<unknown>(listeners.length)
  const count = callEach(listeners, args, results)
  if (count < results.length) results.length = count
  return results
}

/** Returns how many results it has put in `results`. The commonest event has one value, which is read only once. */
function callEach(listeners: readonly Listener[], args: unknown[], results?: unknown[]): number {
  const isSingle = args.length === 1
  const value = isSingle ? args[0] : undefined
  let count = 0
  for (let index = 0, { length } = listeners; index < length; index++) {
    const listener = listeners[index]
    const result = isSingle ? listener.callback.call(listener.receiver, value) : call(listener, args)
    if (results !== undefined && result !== undefined) results[count++] = result
  }
  return count
}

/** Most events carry a value or two, and `apply` would cost several times the listener itself. */
function call({ callback, receiver }: Listener, args: unknown[]): unknown {
  if (args.length === 1) return callback.call(receiver, args[0])
  if (args.length === 0) return callback.call(receiver)
  if (args.length === 2) return callback.call(receiver, args[0], args[1])
  if (args.length === 3) return callback.call(receiver, args[0], args[1], args[2])
  return callback.apply(receiver, args)
}

function unwrap(results: unknown[]): unknown {
  return results.length > 1 ? results : results[0]
}

function isResult(value: unknown): boolean {
  return value !== undefined
}
