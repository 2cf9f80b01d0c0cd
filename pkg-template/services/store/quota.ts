import { failure } from '../../common/errors.js'
import { child, type Fields } from '../../plugin-api/values.js'
import type { SharedState } from './shared-state.js'
import { growthOf, sizeOf } from './size.js'
import { written, type Write } from './state.js'

/** The path of an entry, such as `widgets[id]`, or of a section. */
type Place = readonly [section: string, id?: string]

/** By how much one plugin has made the state grow. */
interface Account {
  total: number
  /** By place, as JSON text. */
  readonly charges: Map<string, number>
}

/**
 * Bounds what each plugin keeps in the state. A plugin is charged, entry by entry, for the growth that its own
 * writes cause. What others have since taken out is credited only when it matters, so no write pays for that.
 */
export class Quota {
  readonly #accounts = new Map<string, Account>()

  constructor(private readonly limit: number) {}

  /** Charges `plugin` for a write that is about to change `state`, or throws if it has no room for it. */
  charge(plugin: string, write: Write, state: SharedState): void {
    const changes = growthByPlace(write, state)
    const account = this.#accounts.get(plugin) ?? { total: 0, charges: new Map<string, number>() }
    // A plugin gets no credit for taking out what others have put in.
    const totalAfter = () =>
      changes.reduce(
        (sum, [key, growth]) => sum + Math.max(growth, -(account.charges.get(key) ?? 0)),
        account.total,
      )
    if (totalAfter() > this.limit) recount(account, state)
    const total = totalAfter()
    if (total > this.limit) {
      throw failure(
        'LIMIT_EXCEEDED',
        `"${plugin}" would keep ${total} bytes in the store, past its quota of ${this.limit}: remove some first.`,
      )
    }
    for (const [key, growth] of changes) setCharge(account, key, (account.charges.get(key) ?? 0) + growth)
    this.#accounts.set(plugin, account)
  }

  /** Closes the account of a plugin that has stopped, unless `state` still holds something of its making. */
  settle(plugin: string, state: SharedState): void {
    const account = this.#accounts.get(plugin)
    if (!account) return
    recount(account, state)
    if (account.total === 0) this.#accounts.delete(plugin)
  }
}

/** The places that a write changes, as JSON text, each with its growth. */
function growthByPlace(write: Write, state: SharedState): [key: string, growth: number][] {
  const [name, id] = write.path
  const changes: [Place, unknown, unknown][] = []
  if (!state.has(name) && write.mode !== 'remove') changes.push([[name], undefined, {}])
  if (id === undefined) {
    const replaced = write.mode === 'set' ? (state.read([name]) as Fields | undefined) : undefined
    for (const key of Object.keys({ ...replaced, ...(write.value as Fields) })) {
      changes.push([[name, key], state.read([name, key]), child(write.value, key)])
    }
  } else {
    const entry = state.read([name, id])
    changes.push([[name, id], entry, written(entry, write, 2)])
  }
  return changes.map(([place, before, after]) => [
    JSON.stringify(place),
    growthOf(place[1] ?? name, before, after),
  ])
}

/** No plugin owes more for a place than is there now. */
function recount(account: Account, state: SharedState): void {
  for (const [key, charge] of account.charges) {
    setCharge(account, key, Math.min(charge, sizeAt(JSON.parse(key), state)))
  }
}

function sizeAt([name, id]: Place, state: SharedState): number {
  if (id !== undefined) return sizeOf(id, state.read([name, id]))
  // A section counts as empty, since its entries are places of their own.
  return state.has(name) ? sizeOf(name, {}) : 0
}

function setCharge(account: Account, key: string, charge: number): void {
  account.total += Math.max(charge, 0) - (account.charges.get(key) ?? 0)
  if (charge > 0) account.charges.set(key, charge)
  else account.charges.delete(key)
}
