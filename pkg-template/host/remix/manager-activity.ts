// Keeps a plugin's `isActive` in order with the starts and stops that were asked for before it.
//
// On the Remix engine it waits behind them in the manager's queue, and hosts toggle on its answer. Here it takes no
// turn, so that it works from inside an `activate`.
import type { CallRecord } from '../records/call-record.js'
import type { Runtime } from '../runtime/runtime.js'
import type { ManagerObject } from './manager-object.js'

/** How long the question waits, as the change that it waits for may be waiting for the answer. */
const PATIENCE_MS = 1000

export class ManagerActivity {
  readonly #runtime: Runtime
  /** By plugin: the end of the latest call that asks for its start or stop. */
  readonly #changes = new Map<unknown, Promise<void>>()

  constructor(runtime: Runtime) {
    this.#runtime = runtime
  }

  /** Notes a call of `activatePlugin` or `deactivatePlugin`. */
  note(call: CallRecord): void {
    if (call.method === 'activatePlugin' && !this.#runtime.options.isActiveWaits) return
    const names = [call.args[0]].flat().filter((name) => typeof name === 'string' && this.#runtime.find(name))
    const settled = new Promise<void>((resolve) => {
      call.extras.onSettled = () => {
        for (const name of names) if (this.#changes.get(name) === settled) this.#changes.delete(name)
        resolve()
      }
    })
    for (const name of names) this.#changes.set(name, settled)
  }

  /** Has a call of `isActive` wait for such a call, unless the plugin asks about itself. */
  putInOrder(call: CallRecord, manager: ManagerObject): void {
    const name = call.args[0] as string
    const change = name !== call.from && this.#changes.get(name)
    if (!change || this.isStopping(name)) return
    call.extras.body = async () => {
      await this.#runtime.driver.within(PATIENCE_MS, change)
      return !this.isStopping(name) && manager.isActive(name)
    }
  }

  /** Whether a stop that a plugin has asked for has begun. */
  isStopping(name: string): boolean {
    const record = this.#changes.has(name) && this.#runtime.find(name)
    return !!record && this.#runtime.driver.direct().isStopping(record.id)
  }
}
