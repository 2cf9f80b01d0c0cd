// The short way to a client on the fast lane, for a connector that overrides nothing on the long one.
//
// A burst would still cost a round trip for each call. So the calls that are next in line are sent ahead, and this
// package's client runs them in a row for as long as each ends at once. It declines the rest, which then go in their
// turns. Whatever takes time therefore waits here, where it can still be cancelled, refused or overtaken.
import { weigh } from '../../wire/measure.js'
import { isMarked } from '../../wire/transfer.js'
import type { CallRecord } from '../records/call-record.js'
import type { Call } from '../runtime/call.js'
import type { Outbound } from './outbound.js'
import type { Peer } from './peer.js'
import type { Requests } from './requests.js'

/** What this part needs of its connection. */
interface Connection extends Peer {
  readonly outbound: Outbound
  readonly requests: Requests
}

/** Fewer calls than this are not worth sending ahead. */
const FEWEST_AHEAD = 16
/** A call with larger arguments costs more to send twice than to wait for. */
const SMALL_BYTES = 4096
/** After a client has declined nearly all, this many calls go in their turns before the next try. */
const REST = 256
/** Callers get this many microtask turns to react to the last answer, as by cancelling the rest. */
const REACTION_TURNS = 16

export class DirectCalls {
  readonly #connection: Connection
  /** The calls that have been sent ahead and have not had their turns. */
  #ahead = new Set<CallRecord>()
  /** The latest calls that were sent ahead, which have the ids from `firstId` on. */
  #sent = { firstId: 0, calls: [] as CallRecord[] }
  #rest = 0

  constructor(connection: Connection) {
    this.#connection = connection
  }

  /** Sends a call whose turn has come, unless it must go the long way. */
  take(call: CallRecord): boolean {
    if (this.#ahead.delete(call)) return true
    const connection = this.#connection
    if (!connection.isReady || !this.#isStock || !this.#isPlain(call) || !connection.requests.hasRoom(1))
      return false
    this.#send(call)
    const isBurst = connection.record.callers.admitted > FEWEST_AHEAD && connection.client
    if (isBurst && --this.#rest < 0) void this.#sendAhead(call)
    return true
  }

  /** The client has not run the calls that were sent ahead, from this one on. */
  declined(id: number): void {
    const { requests, record } = this.#connection
    const { firstId, calls } = this.#sent
    if (!calls[id - firstId]) return
    if (id - firstId < FEWEST_AHEAD) this.#rest = REST
    record.runtime.driver.direct().sendAhead(record.id, 0)
    for (const [index, call] of calls.splice(id - firstId).entries()) {
      if (call.hasEnded) continue
      requests.withdraw(id + index)
      this.#ahead.delete(call)
      if (call.stage === 'running') this.#send(call)
      else if (call.stage === 'abandoned') call.endSoon(false, undefined)
    }
  }

  get #isStock(): boolean {
    const { record, transport, stock } = this.#connection
    return (
      !record.overrides &&
      transport.callPluginMethod === stock.callPluginMethod &&
      transport.send === stock.send
    )
  }

  #isPlain({ path, method }: CallRecord): boolean {
    const { record } = this.#connection
    return path === record.name && method !== 'handshake' && record.methods.includes(method)
  }

  #send(call: CallRecord): void {
    const connection = this.#connection
    const { requests, outbound, transport } = connection
    const id = transport.id++
    const { from, path, method, args } = call
    requests.expect(id, call)
    try {
      outbound.post({
        id,
        action: 'request',
        name: path,
        key: method,
        payload: args,
        requestInfo: { from, path },
      })
      connection.watch()
    } catch (error) {
      requests.settle(id, undefined, error)
    }
  }

  async #sendAhead(running: CallRecord): Promise<void> {
    // oxlint-disable-next-line no-await-in-loop, no-unnecessary-await -- each await is one microtask turn
    for (let turn = 0; turn < REACTION_TURNS; turn++) await undefined
    const { requests, outbound, transport, record, isReady } = this.#connection
    const { driver } = record.runtime
    if (!isReady || running.stage !== 'running' || requests.count !== 1) return
    const calls = this.#nextInLine(running)
    if (calls.length < FEWEST_AHEAD || !requests.hasRoom(calls.length)) {
      this.#rest = FEWEST_AHEAD
      return
    }
    const firstId = transport.id
    const { from, path, method } = running
    const payload = calls.map(({ args }) => args)
    this.#ahead = new Set(calls)
    this.#sent = { firstId, calls }
    for (const call of calls) requests.expect(transport.id++, call)
    driver.kernel.sendAhead(record.id, calls.length)
    try {
      outbound.post({ action: 'ahead', id: firstId, key: method, payload, requestInfo: { from, path } })
    } catch {
      this.declined(firstId)
    }
  }

  /**
   * Calls of the same method only, as the answers leave the client together: a slow call would hold back those of
   * the quick ones before it. And with small arguments that are not moved, so that they can be sent again.
   */
  #nextInLine({ path, method }: CallRecord): CallRecord[] {
    const { id, runtime } = this.#connection.record
    const calls: CallRecord[] = []
    for (const task of runtime.driver.kernel.nextInLine(id)) {
      const call = runtime.driver.tasks[task] as Call
      const isAlike = call.path === path && call.method === method && !call.isGivenUp
      if (!isAlike || !isSmall(call.args)) break
      calls.push(call)
    }
    return calls
  }
}

function isSmall(args: unknown[]): boolean {
  return !args.some(isMarked) && weigh(args, SMALL_BYTES) <= SMALL_BYTES
}
