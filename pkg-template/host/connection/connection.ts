import type { Session } from '../../wasm/generated/glue.js'
import { core } from '../../wasm/load.js'
import type { PluginConnectorOptions } from '../connector.js'
import { failure } from '../errors.js'
import { kindOf, lost, redial, stockOf } from '../internals.js'
import type { Call } from '../runtime/call.js'
import { guarded } from '../runtime/diagnostics.js'
import type { Seat } from '../runtime/seat.js'
import { connectionFailure } from '../runtime/wording.js'
import { DirectCalls } from './direct-calls.js'
import { greet, greetThroughOverride } from './greeting.js'
import { Inbound } from './inbound.js'
import { Notifications } from './notifications.js'
import { Outbound } from './outbound.js'
import { PeerSubscriptions } from './peer-subscriptions.js'
import { Pings } from './pings.js'
import { Requests } from './requests.js'
import { WrappedCalls } from './wrapped-calls.js'

/** The protected members of a connector that its connection works through. */
export interface Transport {
  options: PluginConnectorOptions
  loaded: boolean
  id: number
  pendingRequest: Record<number, (result: unknown, error?: unknown) => void>
  send(message: unknown): void
  getMessage(message: unknown): unknown
  callPluginMethod(key: string, payload: unknown[]): unknown
  handshake(): unknown
  [lost](cause: unknown): void
  [redial]?(): void
}

/** One connector's connection, from activation to deactivation. Its link decides; this carries the steps out. */
export class Connection {
  readonly seat: Seat
  readonly transport: Transport
  readonly requests = new Requests(this)
  readonly inbound = new Inbound(this)
  readonly outbound: Outbound
  readonly subscriptions = new PeerSubscriptions(this)
  readonly directCalls = new DirectCalls(this)
  readonly pings = new Pings(this)
  readonly wrappedCalls: WrappedCalls
  readonly isSocket: boolean
  /** The token in the peer's hello, which only this package's client sends. */
  client: string | true | undefined
  /** Set while a subclass's `handshake` runs for the link, and has not reached the base one. */
  owesGreeting = false
  /** The peer's calls that it has not had an answer to. */
  readonly peerCalls = new Set<Call>()
  /** Changes when the peer is replaced, so that an answer meant for the old one is not sent to the new. */
  session = 0
  /** As the link last said. */
  is2018 = false
  isReady = false
  /** Whether a peer that has no lane is pinged while it keeps a call waiting. */
  isPinged = false
  /** What is known of why the transport is failing. */
  trouble: string | undefined
  /** What to check if the peer never answers. */
  advice = 'it starts a client'
  /** The listeners on its frame or worker. */
  listeners: { free(): void } | undefined
  maxSize = 0
  maxHeld = 0
  maxDepth = 0
  #connectTimeout = 0
  #link: Session | undefined
  /** Why calls are refused now. */
  #reason: unknown
  #waiters: { resolve(): void; reject(reason: unknown): void }[] = []
  #stopAlarm: (() => void) | undefined
  #alarmAt = Infinity
  /** Set while the base `handshake` runs, whose greeting has been through any override already. */
  #isInHandshake = false
  readonly #notifications = new Notifications(this)

  constructor(seat: Seat) {
    const { Session, Transport: kinds } = core()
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
    this.isSocket = carrier === kinds.Socket
    this.wrappedCalls = new WrappedCalls(seat)
    this.transport = seat.plugin as unknown as Transport
    this.outbound = new Outbound(this, carrier === kinds.Frame || carrier === kinds.Worker)
    const is2018 = seat.profile.protocol === '2018'
    this.#link = new Session(seat.runtime.driver.direct(), seat.id, carrier, is2018, this.now)
    this.readLimits()
    this.#follow(this.#link)
  }

  get now(): number {
    return this.seat.runtime.driver.clock.now()
  }

  /** Absent once the connection is closed. */
  get link(): Session | undefined {
    return this.#link
  }

  get isClosed(): boolean {
    return !this.#link
  }

  /** Its state in a word, for the snapshot. */
  get status(): string {
    const link = this.#link
    if (!link) return 'closed'
    if (this.isReady || link.phase() === core().Phase.Checking)
      return link.isUnresponsive() ? 'unresponsive' : 'connected'
    if (link.phase() === core().Phase.Lost) return 'lost'
    return link.wasReady() ? 'reconnecting' : 'connecting'
  }

  readLimits(): void {
    const limits = this.#link?.readLimits(this.seat.runtime.driver.direct(), this.seat.id)
    if (limits) [this.maxSize, this.maxDepth, this.#connectTimeout, this.maxHeld] = limits
  }

  /** Gives the link an input, and carries out what follows from it. */
  tell(input: (link: Session, now: number) => void): void {
    if (!this.#link) return
    input(this.#link, this.now)
    this.#follow(this.#link)
  }

  #follow(link: Session): void {
    this.is2018 = link.is2018()
    this.isReady = link.phase() === core().Phase.Ready
    this.isPinged = (this.isSocket || this.pings.mayShowDialog) && link.answersPings()
    if (this.is2018) this.#notifications.start()
    else this.#notifications.stop()
    for (let step; (step = this.#link?.poll());) this.#take(step)
    this.#arm()
  }

  /** Resolves when the attempt under way connects. Rejects if that fails, or if there is none. */
  connected(): Promise<void> {
    const { Waiting, Lost } = core().Phase
    const phase = this.#link?.phase() ?? Lost
    if (phase === Waiting || phase === Lost) return Promise.reject(this.#reason)
    return this.nextOutcome()
  }

  /** The transport is up. Resolves when the peer has answered its greeting. */
  start(): Promise<void> {
    const outcome = this.nextOutcome()
    this.tell((link, now) => link.greet(now))
    return outcome
  }

  /** The base `handshake`. Resolves when the peer has answered. */
  handshake(): Promise<void> {
    if (this.owesGreeting) {
      this.owesGreeting = false
      const outcome = this.isReady && this.transport.loaded ? undefined : this.nextOutcome()
      return Promise.all([greet(this), outcome]).then(() => {})
    }
    this.#isInHandshake = true
    try {
      return this.start()
    } finally {
      this.#isInHandshake = false
    }
  }

  /** The peer has stopped reading, and is given up. Returns why. */
  overflow(): Error {
    const why = `it has left more than ${this.maxHeld} bytes unread (maxHeldSize)`
    const reason = failure('LIMIT_EXCEEDED', `Plugin "${this.seat.name}" is disconnected: ${why}.`)
    if (this.isSocket) this.drop(why)
    else this.transport[lost](reason)
    return reason
  }

  /** The transport is down, for this reason. */
  drop(trouble: string, isFinal = false): void {
    this.trouble = trouble
    this.tell((link, now) => link.dropped(isFinal, now))
  }

  /** Ends the connection for good. */
  close(reason: unknown): void {
    if (!this.#link) return
    this.#link.free()
    this.listeners?.free()
    this.#link = undefined
    this.isReady = false
    this.#stopAlarm?.()
    this.#notifications.stop()
    this.#fail(reason)
    this.#reset()
    this.subscriptions.clear()
  }

  /** Resolves when the peer next connects, and rejects when that fails. */
  nextOutcome(): Promise<void> {
    if (!this.#link) return Promise.reject(this.#reason)
    return new Promise((resolve, reject) => this.#waiters.push({ resolve, reject }))
  }

  #take(step: number): void {
    const steps = core().Step
    const { name, hookFailed } = this.seat
    switch (step) {
      case steps.Greet:
        return void (this.#isInHandshake || this.#hasStockHandshake
          ? greet(this)
          : greetThroughOverride(this))
      case steps.Connected:
        return this.#becomeReady()
      case steps.Reset:
        return this.#reset()
      case steps.Unsubscribe:
        return this.subscriptions.clear()
      case steps.TimedOut:
        return this.#giveUp(
          this.trouble ??
            `it did not answer within ${this.#connectTimeout} ms (connectTimeout). Check that ${this.advice}`,
        )
      case steps.Dropped:
        return this.#giveUp(this.trouble!)
      case steps.Silenced:
        return this.#giveUp('it has stopped answering (unresponsiveTimeout)')
      case steps.Redial:
        return guarded(() => this.transport[redial]?.(), hookFailed)
      case steps.Ping:
        return this.pings.send()
      case steps.Focused:
        return this.#notifications.focused()
      case steps.Unfocused:
        return this.#notifications.unfocused()
      case steps.Unresponsive:
        this.requests.fellSilent()
        return this.seat.report(
          'UNRESPONSIVE',
          `Plugin "${name}" has stopped answering. restart() replaces it.`,
        )
    }
  }

  get #hasStockHandshake(): boolean {
    return this.transport.handshake === (this.seat.plugin[stockOf] as Transport).handshake
  }

  #becomeReady(): void {
    this.transport.loaded = true
    this.trouble = this.#reason = undefined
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
    this.transport.loaded = false
    this.pings.stop()
    this.outbound.closeLane(reason)
    this.requests.failAll(reason)
    // They run on, as a page may save as it leaves. But their signals fire, and so their prompts close.
    for (const call of this.peerCalls) call.extras.aborter.abort(reason)
    this.peerCalls.clear()
  }

  #arm(): void {
    const at = this.#link?.nextDeadline() ?? Infinity
    if (at === this.#alarmAt) return
    this.#stopAlarm?.()
    this.#alarmAt = at
    if (at === Infinity) return
    this.#stopAlarm = this.seat.runtime.driver.delay(at - this.now, () => {
      this.#alarmAt = Infinity
      this.tell((link, now) => link.tick(this.requests.isAwaited, Math.max(now, at)))
    })
  }

  /** A request has gone to a peer that answers pings, so that silence can be told from slow work. */
  watch(): void {
    if (this.#link!.watch(this.now)) this.#arm()
  }
}
