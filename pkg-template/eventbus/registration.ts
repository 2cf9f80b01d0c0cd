/** Turns the arguments of `on`, `once` and `before` into listeners, alike for a bus and a proxy. */
import { contextOf, expand } from './names.js'
import type {
  EventCallback,
  EventMap,
  EventOptions,
  EventOptionsOut,
  GuardReport,
  Listenable,
  OnArguments,
  StoredOptions,
} from './types.js'

/** One callback for one event. */
export interface Listener {
  name: string
  callback: EventCallback
  /** The context as it was given, which `off` matches against. */
  context: unknown
  /** The callback's `this`. */
  receiver: unknown
  options: StoredOptions
  /** Runs as the listener leaves its table. */
  onRemove?: () => void
}

type Guardable = Pick<Listenable, 'isGuarded'>

/** The callback that each counting wrapper stands for, so that `off` finds it by either. */
const wrapped = new WeakMap<EventCallback, EventCallback>()

/** Whether `off(name, callback)` means this listener. */
export function hasCallback(listener: Listener, callback: unknown): boolean {
  return listener.callback === callback || wrapped.get(listener.callback) === callback
}

/** The listeners that a call of `on` asks for. Without a context, their `this` is `owner`. */
export function listenersFor(
  owner: object,
  name: string | EventMap,
  callback: unknown,
  given: unknown,
  options: EventOptions,
): Listener[] {
  const context = contextOf(name, callback, given)
  return callbacksFor(name, callback).map(([name, callback]) => ({
    name,
    callback,
    context,
    receiver: context || owner,
    options: { ...options, guard: options.guard === true, type: typeOf(callback, options) },
  }))
}

/** An event map whose callbacks each run `count` times and then have themselves removed. */
export function counted(
  count: number,
  name: string | EventMap,
  callback: unknown,
  remove: (name: string, wrapper: EventCallback) => void,
): EventMap {
  const wrappers = callbacksFor(name, callback).map(([name, callback]) => {
    let left = count
    let result: unknown
    function wrapper(this: unknown, ...args: unknown[]) {
      if (left-- > 0) result = callback.apply(this, args)
      if (left <= 0) remove(name, wrapper)
      return result
    }
    wrapped.set(wrapper, callback)
    return [name, wrapper]
  })
  return Object.fromEntries(wrappers)
}

/** `once` and `before`: adds listeners to `holder` that each run `count` times and then call `remove`. */
export function onCounted<Holder extends Guardable & { name: string; on(...args: OnArguments): Holder }>(
  holder: Holder,
  method: 'once' | 'before',
  count: number,
  [name, callback, context, options]: OnArguments,
  remove: (name: string, wrapper: EventCallback) => void,
): Holder {
  checkCount(count)
  if (refused(holder, method, name, holder)) return holder
  return holder.on(
    counted(count, name, callback, remove),
    undefined,
    contextOf(name, callback, context),
    options,
  )
}

/** The options of a listener, spelt as `on` takes them. */
export function spelt(options: StoredOptions): EventOptionsOut {
  return { ...options, type: ([undefined, 'sync', 'async'] as const)[options.type] }
}

/** Throws unless `count` is a whole number. */
export function checkCount(count: number): void {
  if (!Number.isInteger(count)) throw new TypeError(`'count' is not an integer`)
}

/** Throws unless `options` is an object literal. */
export function checkOptions(options: EventOptions): void {
  if (options?.constructor !== Object) throw new TypeError(`'options' must be an object literal.`)
}

/** Warns and returns true if any of the names is guarded on `target`. */
export function refused(
  caller: { name: string },
  method: string,
  name: string | EventMap,
  target: Guardable,
): boolean {
  const report: GuardReport = {}
  if (!target.isGuarded?.(name, report)) return false
  const who = caller.name && `[${caller.name}] `
  const where = method === 'listenTo' ? ' for target object' : ''
  const names = JSON.stringify(report.names)
  console.warn(
    `mortise-engine/eventbus ${who}- ${method}() failed as event name(s) are guarded${where}: ${names}`,
  )
  return true
}

function callbacksFor(name: string | EventMap, callback: unknown): [string, EventCallback][] {
  const callbacks: [string, EventCallback][] = []
  for (const [one, given] of expand(name, callback)) {
    if (typeof given === 'function') callbacks.push([one, given])
    else if (given) throw new TypeError(`The callback for '${one}' is not a function.`)
  }
  return callbacks
}

function typeOf(callback: EventCallback, { type }: EventOptions): StoredOptions['type'] {
  const isAsync = (callback as { [Symbol.toStringTag]?: string })[Symbol.toStringTag]?.startsWith('Async')
  if (isAsync || type === 'async') return 2
  return type === 'sync' ? 1 : 0
}
