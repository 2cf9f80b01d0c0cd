import { LANE_VERSION, type Envelope } from '../../lane/envelope.js'
import type { Link, Watch } from '../../wasm/generated/glue.js'
import { core } from '../../wasm/load.js'
import type { PluginConnectorOptions } from '../connector.js'
import { describe, errorCode, failure } from '../errors.js'
import { kindOf, redial } from '../internals.js'
import { guarded } from '../runtime/diagnostics.js'
import { callFor } from '../runtime/ports.js'
import type { Seat } from '../runtime/seat.js'
import { connectionFailure } from '../runtime/wording.js'
import { Inbound } from './inbound.js'
import { Lane } from './lane.js'
import { Notifications } from './notifications.js'
import { Requests } from './requests.js'

/** The protected members of a connector that its connection works through. */
export interface Transport {
  options: PluginConnectorOptions
  loaded: boolean
  id: number
  pendingRequest: Record<number, (result: unknown, error?: unknown) => void>
  send(message: unknown): void
  getMessage(message: unknown): unknown
  callPluginMethod(key: string, payload: unknown[]): unknown
  [redial]?(): void
}

/** One connector's connection, from activation to deactivation. Its link decides; this carries the steps out. */
export class Connection {
  readonly seat: Seat
  readonly transport: Transport
  readonly requests = new Requests(this)
  readonly inbound = new Inbound(this)
  /** The fast lane, once the peer has taken it. */
  lane: Lane | undefined
  /** Changes when the peer is replaced, so that an answer meant for the old one is not sent to the new. */
  session = 0
  is2018: boolean
  /** Whether a 2018 peer speaks JSON text, as it does unless it has shown otherwise. */
  speaksText = true
  /** What is known of why the transport is failing. */
  trouble: string | undefined
  /** The listeners on its frame or worker. */
  listeners: Watch | undefined
  maxSize = 0
  maxDepth = 0
  maxPending = 0
  #connectTimeout = 0
  #link: Link | undefined
  /** Why calls are refused now. */
  #reason: unknown
  #waiters: { resolve(): void; reject(reason: unknown): void }[] = []
  #stopAlarm: (() => void) | undefined
  #alarmAt = Infinity
  #notifications: Notifications | undefined
  readonly #offersLane: boolean

  constructor(seat: Seat) {
    const { Link, Transport: kinds } = core()
    const kind = seat.plugin[kindOf]!
    const byKind: Record<string, number> = {
      iframe: kinds.Frame,
      worker: kinds.Worker,
      thread: kinds.Worker,
      process: kinds.Worker,
      socket: kinds.Socket,
    }
    const carrier = byKind[kind] ?? kinds.Custom
    this.seat = seat
    this.transport = seat.plugin as unknown as Transport
    this.is2018 = seat.profile.protocol === '2018'
    this.#offersLane = carrier === kinds.Frame || carrier === kinds.Worker
    this.#link = new Link(seat.runtime.driver.direct(), seat.id, carrier, this.is2018, this.now)
    this.readLimits()
    if (this.is2018) this.#notifications = new Notifications(this)
    this.#arm()
  }

  get now(): number {
    return this.seat.runtime.driver.clock.now()
  }

  /** Absent once the connection is closed. */
  get link(): Link | undefined {
    return this.#link
  }

  get isClosed(): boolean {
    return !this.#link
  }

  get isReady(): boolean {
    return this.#link?.phase() === core().Phase.Ready
  }

  /** Its state in a word, for the snapshot. */
  get status(): string {
    const link = this.#link
    if (!link) return 'closed'
    if (this.isReady) return link.isUnresponsive() ? 'unresponsive' : 'connected'
    if (link.phase() === core().Phase.Lost) return 'lost'
    return link.wasReady() ? 'reconnecting' : 'connecting'
  }

  readLimits(): void {
    const limits = this.#link?.readLimits(this.seat.runtime.driver.direct(), this.seat.id)
    if (limits) [this.maxSize, this.maxDepth, this.#connectTimeout, this.maxPending] = limits
  }

  /** Gives the link an input, and carries out what follows from it. */
  tell(input: (link: Link, now: number) => void): void {
    if (!this.#link) return
    input(this.#link, this.now)
    if (this.is2018 && !this.#link.is2018()) {
      this.is2018 = false
      this.#notifications?.stop()
      this.#notifications = undefined
    }
    for (let step; (step = this.#link?.poll());) this.#take(step)
    this.#arm()
  }

  /** Resolves when the attempt under way connects. Rejects if that fails, or if there is none. */
  connected(): Promise<void> {
    const { Waiting, Lost } = core().Phase
    const phase = this.#link?.phase() ?? Lost
    if (phase === Waiting || phase === Lost) return Promise.reject(this.#reason)
    return this.#nextOutcome()
  }

  /** Greets the peer, and resolves when it has answered. */
  handshake(): Promise<void> {
    const outcome = this.#link ? this.#nextOutcome() : Promise.reject(this.#reason)
    this.tell((link, now) => link.greet(now))
    return outcome
  }

  /** The transport is down, for this reason. */
  drop(trouble: string, isFinal = false): void {
    this.trouble = trouble
    this.tell((link, now) => link.dropped(isFinal, now))
  }

  /** Sends an envelope by the best way that there is. Throws an error with a code if it cannot. */
  post(envelope: Envelope, as2018 = false): void {
    try {
      if (this.lane && !as2018) this.lane.send(envelope)
      else
        this.transport.send(
          as2018 && this.speaksText && this.#offersLane ? JSON.stringify(envelope) : envelope,
        )
    } catch (error) {
      const isValueAtFault = ['DataCloneError', 'TypeError', 'RangeError'].includes((error as Error)?.name)
      if (!isValueAtFault) throw error
      throw failure(
        'NOT_CLONEABLE',
        `A value for "${this.seat.name}" cannot be cloned: ${describe(error)}`,
        error,
      )
    }
  }

  /** Sends an event. One that cannot be sent is reported, unless the peer is away. */
  notify(source: string, event: string, payload: unknown[]): void {
    try {
      if (this.#link) this.post(core().notification(source, event, payload, this.is2018), this.is2018)
    } catch (error) {
      if (errorCode(error) !== 'NOT_CLONEABLE') return
      this.seat.report(
        'NOT_CLONEABLE',
        `The event ${event} of "${source}" was not delivered. ${describe(error)}`,
        error,
      )
    }
  }

  /** Takes the port with which the peer has answered a handshake. */
  adopt(port: unknown): void {
    if (!this.#offersLane || typeof (port as MessagePort | undefined)?.postMessage !== 'function') return
    ;(this.lane ??= new Lane(this, port as MessagePort)).listen(port as MessagePort)
    this.seat.knowsItsCaller = true
  }

  /** What a handshake adds to offer the fast lane. */
  get offer(): Envelope {
    return this.#offersLane && !this.lane ? { lane: LANE_VERSION } : {}
  }

  /** Ends the connection for good. */
  close(reason: unknown): void {
    if (!this.#link) return
    this.#link.free()
    this.listeners?.free()
    this.#link = undefined
    this.#stopAlarm?.()
    this.#notifications?.stop()
    this.#fail(reason)
    this.#reset()
    this.inbound.unsubscribeAll()
  }

  #nextOutcome(): Promise<void> {
    return new Promise((resolve, reject) => this.#waiters.push({ resolve, reject }))
  }

  #take(step: number): void {
    const steps = core().Step
    const { name, hookFailed } = this.seat
    switch (step) {
      case steps.Greet:
        return void this.#greet()
      case steps.Connected:
        return this.#becomeReady()
      case steps.Reset:
        return this.#reset()
      case steps.Unsubscribe:
        return this.inbound.unsubscribeAll()
      case steps.TimedOut:
        return this.#giveUp(
          this.trouble ?? `it did not answer within ${this.#connectTimeout} ms (connectTimeout)`,
        )
      case steps.Dropped:
        return this.#giveUp(this.trouble!)
      case steps.Redial:
        return guarded(() => this.transport[redial]?.(), hookFailed)
      case steps.Ping:
        return this.lane?.send({ action: 'ping' })
      case steps.Unresponsive:
        return this.seat.report(
          'UNRESPONSIVE',
          `Plugin "${name}" has stopped answering. restart() replaces it.`,
        )
    }
  }

  async #greet(): Promise<void> {
    const { session, transport } = this
    try {
      const methods = await transport.callPluginMethod('handshake', [
        this.seat.name,
        transport.options?.engine,
      ])
      if (session !== this.session) return
      this.#takeMethods(methods)
      this.tell((link) => link.greeted())
    } catch (error) {
      if (session === this.session && !this.is2018) this.drop(`its handshake failed: ${describe(error)}`)
    }
  }

  #takeMethods(methods: unknown): void {
    const { seat } = this
    if (methods === undefined || methods === null) return
    if (!Array.isArray(methods) || !methods.every((method) => typeof method === 'string')) {
      return seat.report(
        'BAD_MESSAGE',
        `Plugin "${seat.name}" answered the handshake with no list of methods.`,
      )
    }
    if (
      this.#link!.phase() === core().Phase.Ready &&
      this.transport.loaded &&
      `${methods}` === `${seat.methods}`
    )
      return
    seat.profile.methods = seat.plugin.profile.methods = methods
    // The manager's listeners hear of it. It is in force whatever the manager says.
    callFor(seat, 'manager', 'updateProfile', { name: seat.name, methods }).catch(Boolean)
  }

  #becomeReady(): void {
    this.transport.loaded = true
    this.trouble = this.#reason = undefined
    this.is2018 = this.#link!.is2018()
    if (this.is2018) (this.#notifications ??= new Notifications(this)).announceFocus()
    for (const { resolve } of this.#waiters.splice(0)) resolve()
  }

  #giveUp(why: string): void {
    const { seat } = this
    const isFirst = !this.#link!.wasReady()
    const isNews = !this.#reason && (!isFirst || !this.#waiters.length)
    const reason = connectionFailure(seat.name, !isFirst, why)
    this.trouble = undefined
    this.#fail(reason)
    if (isNews) seat.report(reason.code, reason.message)
  }

  #fail(reason: unknown): void {
    this.#reason = reason
    for (const { reject } of this.#waiters.splice(0)) reject(reason)
  }

  #reset(): void {
    const reason =
      this.#reason ?? failure('DISCONNECTED', `Plugin "${this.seat.name}" was reloaded in mid-call.`)
    this.session++
    this.transport.loaded = this.seat.knowsItsCaller = false
    this.lane?.close(reason)
    this.lane = undefined
    this.requests.failAll(reason)
  }

  #arm(): void {
    const at = this.#link?.nextDeadline() ?? Infinity
    if (at === this.#alarmAt) return
    this.#stopAlarm?.()
    this.#alarmAt = at
    if (at === Infinity) return
    this.#stopAlarm = this.seat.runtime.driver.delay(at - this.now, () => {
      this.#alarmAt = Infinity
      this.tell((link, now) => link.tick(this.requests.count > 0, Math.max(now, at)))
    })
  }

  /** A request has gone out on the fast lane, where silence can be told from slow work. */
  watch(): void {
    if (this.#link!.watch(this.now)) this.#arm()
  }
}
