import { UNKNOWN_CALLER } from '../../wire/envelope.js'
import type { PluginRequest } from '../types/profile.js'
import type { CallRecord } from './call-record.js'
import { callOf } from './keys.js'

/** The call behind a request that the engine has made, or behind the `this` of a call that has its own. */
export function callBehind(holder: object | undefined): CallRecord | undefined {
  return (holder as { [callOf]?: CallRecord } | undefined)?.[callOf]
}

/** The calls that are executing in one plugin, from which its `currentRequest` is read. */
export class Callers {
  /** The call whose method is on the stack, or `null` while the host's own is. Nothing is surer than this. */
  onStack: CallRecord | null | undefined
  /** The running call that began last. It links to those before it. */
  latest: CallRecord | undefined
  /** The kernel's word that code which resumes after an `await` could be acting for more than one caller. */
  inDoubt = false
  /** What the plugin has assigned to `currentRequest`. It lasts until a call begins or ends. */
  assigned: PluginRequest | null | undefined
  /** How many calls the kernel has for the plugin, running or queued. */
  admitted = 0
  /** Calls that have failed while their methods run on. */
  readonly abandoned = new Set<CallRecord>()
  /** The manager's calls that have given up their turn, of which a branch may still be running. */
  readonly parked = new Set<CallRecord>()

  get request(): PluginRequest | undefined {
    const { assigned, onStack, latest } = this
    if (assigned !== undefined) return assigned ?? undefined
    if (onStack !== undefined) return onStack?.caller && onStack.request
    if (this.inDoubt) return { from: UNKNOWN_CALLER }
    if (!latest) return this.parked.size ? this.#parkedRequest() : undefined
    // Several calls of one caller: who it is is known, but not which call's signal to give.
    return latest.caller && (latest.earlier ? { from: latest.from, path: latest.path } : latest.request)
  }

  /** Every plugin's call that the code which is running now could be acting for. With none, it acts for the host. */
  suspects(): CallRecord[] {
    if (this.onStack !== undefined) return this.onStack?.caller ? [this.onStack] : []
    const calls: CallRecord[] = []
    for (let call = this.latest; call; call = call.earlier) calls.push(call)
    return [...(calls.length ? calls : this.parked), ...this.abandoned].filter(({ caller }) => caller)
  }

  #parkedRequest(): PluginRequest {
    const [{ from, path }, ...others] = this.parked
    return others.every((other) => other.from === from) ? { from, path } : { from: UNKNOWN_CALLER }
  }

  /** Runs a function as part of a call, or as the host. */
  as<T>(call: CallRecord | null, run: () => T): T {
    const outer = this.onStack
    this.onStack = call
    try {
      return run()
    } finally {
      this.onStack = outer
    }
  }

  add(call: CallRecord): void {
    call.earlier = this.latest
    if (this.latest) this.latest.later = call
    this.latest = call
    this.assigned = undefined
  }

  /** Does nothing for a call that is not there. */
  remove(call: CallRecord): void {
    const { earlier, later } = call
    if (later) later.earlier = earlier
    else if (this.latest === call) this.latest = earlier
    else return
    if (earlier) earlier.later = later
    call.earlier = call.later = this.assigned = undefined
  }
}
