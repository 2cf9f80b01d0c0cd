import { failure } from '../common/errors.js'
import { runtimeOf, type Engine } from '../host/internal.js'
import { checkText, parseList, refusingInput, toJson } from './json.js'
import { Registry } from './registry.js'
import { runPicked } from './run.js'
import type { BuiltInPoints, Command, ContextValues, MenuItem, StatusBarItem, View } from './types.js'

/** A point that the host has added. */
export interface ContributionPoint<Value> {
  /** What its validator gave for each entry that it accepted, in the order of the owners' names. */
  list(): { owner: string; value: Value }[]
}

/** The rules name the plugin that is judged as the caller, where that is not the host. */
type WithCaller<Entry> = Entry & { caller?: string }

/** What the registered plugins of an engine add to the IDE. Reading it starts none of them. */
export class Contributions {
  readonly #registry: Registry

  /** All that are made for one engine share their points and their context. */
  constructor(engine: Engine) {
    const runtime = engine?.[runtimeOf]
    if (!runtime) throw failure('INVALID_ARGUMENT', 'new Contributions(engine) needs an Engine.')
    this.#registry = Registry.of(runtime)
  }

  /** @internal Frameworks wrap only plain objects in proxies, on which private fields would fail. */
  get [Symbol.toStringTag](): string {
    return 'Contributions'
  }

  /** Every entry of a built-in point, whatever its condition, in the order of the owners' names. */
  list<Point extends keyof BuiltInPoints>(point: Point): BuiltInPoints[Point][] {
    const { rules } = this.#registry
    if (rules.isBuiltIn(checkText('A point', point))) return parseList(rules.entries(point))
    throw failure('INVALID_ARGUMENT', `"${point}" is not a built-in point. addPoint gives a list of its own.`)
  }

  /** Hears that plugins, the context or the user's keys have changed, once for a batch. Returns what stops it. */
  watch(listener: () => unknown): () => void {
    if (typeof listener !== 'function') throw failure('INVALID_ARGUMENT', 'watch needs a function.')
    return this.#registry.watch(listener)
  }

  /** Adds a point. `validate` gives the value to keep for one entry, or throws to have it reported and skipped. */
  addPoint<Value>(
    name: string,
    validate: (entry: unknown, owner: string) => Value,
  ): ContributionPoint<Value> {
    const registry = this.#registry
    if (registry.hasPoint(checkText('A point', name))) {
      throw failure('ALREADY_REGISTERED', `There is a contribution point "${name}" already.`)
    }
    if (typeof validate !== 'function') {
      throw failure('INVALID_ARGUMENT', `The point "${name}" needs a function that validates an entry.`)
    }
    registry.addPoint(name, validate)
    return { list: () => registry.valuesOf(name) as { owner: string; value: Value }[] }
  }

  /** Sets the keys that conditions read, and keeps the others. `undefined` unsets one. */
  setContext(values: ContextValues): void {
    const json = contextJson(values)
    if (refusingInput(() => this.#registry.rules.setContext(json))) this.#registry.changed()
  }

  /** Whether a condition holds, as for an entry of a point of your own. `context` lies over the host's. */
  holds(when: string, context: ContextValues = {}): boolean {
    const [text, json] = [checkText('A condition', when), contextJson(context)]
    return refusingInput(() => this.#registry.rules.holds(text, json))
  }

  /** The items of a menu whose conditions hold, in order. `context` lies over the host's, as for a clicked file. */
  menu(id: string, context: ContextValues = {}): MenuItem[] {
    const registry = this.#registry
    const [menu, json] = [checkText('The id of a menu', id), contextJson(context)]
    type Item = WithCaller<Command & { group: string }>
    return parseList<Item>(refusingInput(() => registry.rules.menu(menu, json))).map(({ caller, ...item }) =>
      Object.assign(item, { run: (...args: unknown[]) => runPicked(registry, item.command, caller, args) }),
    )
  }

  /** The views of a location whose conditions hold. Activate its owner to show one. */
  views(location: string): View[] {
    return parseList(this.#registry.rules.views(checkText('A location', location)))
  }

  /** The status items whose conditions hold, the highest priority first. */
  statusBarItems(): StatusBarItem[] {
    const registry = this.#registry
    return parseList<WithCaller<StatusBarItem>>(registry.rules.statusBarItems()).map(
      ({ caller, ...item }) => {
        const { command } = item
        if (command !== undefined) item.run = () => runPicked(registry, command, caller, [])
        return item
      },
    )
  }
}

/** JSON would leave out a key whose value is `undefined`. */
function contextJson(values: ContextValues): string {
  if (typeof values !== 'object' || values === null || Array.isArray(values)) {
    throw failure('INVALID_ARGUMENT', 'A context must be an object, with a field for each key.')
  }
  const entries = Object.entries(values).map(([key, value]) => [key, value ?? null])
  return toJson('A context', Object.fromEntries(entries))
}
