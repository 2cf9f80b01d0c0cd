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
  for (let index = 0; index < listeners.length; index++) call(listeners[index], args)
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
  const results: unknown[] = []
  for (let index = 0; index < listeners.length; index++) {
    const result = call(listeners[index], args)
    if (result !== undefined) results.push(result)
  }
  return results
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
