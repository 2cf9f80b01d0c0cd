import { failure } from '../../common/errors.js'
import type { Session, Step, Transport as Carrier } from '../../wasm/generated/glue.js'
import { core } from '../../wasm/load.js'
import type { CallRecord } from '../records/call-record.js'
import { kindOf, lost, redial, stockOf } from '../records/keys.js'
import type { PluginRecord } from '../runtime/runtime.js'
import { connectionFailure } from '../runtime/wording.js'
import type { PluginConnectorOptions } from '../types/connector.js'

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

function carrierOf(kind: string | undefined): Carrier {
  const { Frame, Worker, Socket, Custom } = core().Transport
  if (kind === 'iframe') return Frame
  if (kind === 'socket') return Socket
  return kind === 'worker' || kind === 'thread' || kind === 'process' ? Worker : Custom
}

/** The other end of a connector: its session in the kernel's wasm, its timer, and who waits for it to connect. */
export abstract class Peer {
  readonly record: PluginRecord
  readonly transport: Transport
  /** The package's own methods for that transport, by which overrides are told. */
  readonly stock: Transport
  readonly isSocket: boolean
  /** Whether the transport clones its messages, and so can carry a port. Others write their own text. */
  readonly clones: boolean
  /** The peer's calls that it has not had an answer to. */
  readonly peerCalls = new Set<CallRecord>()
  /** Absent once the connection is closed. */
  session: Session | undefined
  /** The token in the peer's hello, which only this package's client sends. */
  client: string | true | undefined
  /** Set while a subclass's `handshake` runs for the session, and has not reached the base one. */
  owesGreeting = false
  /** Changes when the peer is replaced, so that an answer meant for the old one is not sent to the new. */
  generation = 0
  /** As the session last said. */
  is2018 = false
  isReady = false
  /** What is known of why the transport is failing. */
  trouble: string | undefined
  maxSize = 0
  maxHeld = 0
  maxDepth = 0
  protected connectTimeout = 0
  /** Why calls are refused now. */
  protected refusal: unknown
  #waiters: { resolve(): void; reject(reason: unknown): void }[] = []
  #stopAlarm: (() => void) | undefined
  #alarmAt = Infinity

  constructor(record: PluginRecord) {
    const { Session, Transport: carriers } = core()
    const carrier = carrierOf(record.plugin[kindOf])
    this.record = record
    this.transport = record.plugin as unknown as Transport
    this.stock = record.plugin[stockOf] as Transport
    this.isSocket = carrier === carriers.Socket
    this.clones = carrier === carriers.Frame || carrier === carriers.Worker
    const is2018 = record.profile.protocol === '2018'
    this.session = new Session(record.runtime.driver.direct(), record.id, carrier, is2018, this.now)
    this.readLimits()
  }

  /** Whether someone waits for the peer to answer. */
  protected abstract get isAwaited(): boolean
  /** Hears that the session has had an input, before its steps. */
  protected abstract changed(session: Session): void
  /** Carries out one of the session's steps. */
  protected abstract take(step: Step): void

  /** Frameworks wrap only plain objects in proxies, on which private fields would fail. */
  get [Symbol.toStringTag](): string {
    return 'Peer'
  }

  get now(): number {
    return this.record.runtime.driver.clock.now()
  }

  get isClosed(): boolean {
    return !this.session
  }

  /** Its state in a word, for the snapshot. */
  get status(): string {
    const { session } = this
    if (!session) return 'closed'
    const { Checking, Lost } = core().Phase
    if (this.isReady || session.phase() === Checking)
      return session.isUnresponsive() ? 'unresponsive' : 'connected'
    if (session.phase() === Lost) return 'lost'
    return session.wasReady() ? 'reconnecting' : 'connecting'
  }

  readLimits(): void {
    const limits = this.session?.readLimits(this.record.runtime.driver.direct(), this.record.id)
    if (limits) [this.maxSize, this.maxDepth, this.connectTimeout, this.maxHeld] = limits
  }

  /** Gives the session an input, and carries out what follows from it. */
  tell(input: (session: Session, now: number) => void): void {
    if (this.session) input(this.session, this.now)
    this.follow()
  }

  /** Carries out what follows from the session's last input. */
  follow(): void {
    if (!this.session) return
    this.is2018 = this.session.is2018()
    this.isReady = this.session.phase() === core().Phase.Ready
    this.changed(this.session)
    for (let step; (step = this.session?.poll());) this.take(step)
    this.#arm()
  }

  /** A request has gone to a peer that answers pings, so that silence can be told from slow work. */
  watch(): void {
    if (this.session?.watch(this.now)) this.#arm()
  }

  /** Resolves when the attempt under way connects. Rejects if that fails, or if there is none. */
  connected(): Promise<void> {
    const { Waiting, Lost } = core().Phase
    const phase = this.session?.phase() ?? Lost
    return phase === Waiting || phase === Lost ? Promise.reject(this.refusal) : this.nextOutcome()
  }

  /** Resolves when the peer next connects, and rejects when that fails. */
  nextOutcome(): Promise<void> {
    if (!this.session) return Promise.reject(this.refusal)
    return new Promise((resolve, reject) => this.#waiters.push({ resolve, reject }))
  }

  /** The transport is down, for this reason. */
  drop(trouble: string, isFinal = false): void {
    this.trouble = trouble
    this.tell((session, now) => session.dropped(isFinal, now))
  }

  /** The peer has stopped reading, and is given up. Returns why. */
  overflow(): Error {
    const why = `it has left more than ${this.maxHeld} bytes unread (maxHeldSize)`
    const reason = failure('LIMIT_EXCEEDED', `Plugin "${this.record.name}" is disconnected: ${why}.`)
    if (this.isSocket) this.drop(why)
    else this.transport[lost](reason)
    return reason
  }

  protected becomeReady(): void {
    this.transport.loaded = true
    this.trouble = this.refusal = undefined
    for (const { resolve } of this.#waiters.splice(0)) resolve()
  }

  /** Fails those who wait to connect, and tells the host unless one of them will. */
  protected giveUp(why: string): void {
    const isFirst = !this.session?.wasReady()
    const isNews = !this.refusal && (!isFirst || !this.#waiters.length)
    const reason = connectionFailure(this.record.name, !isFirst, why)
    this.trouble = undefined
    this.#refuse(reason)
    if (isNews) this.record.report(reason.code, reason.message)
  }

  protected endSession(reason: unknown): void {
    this.session?.free()
    this.session = undefined
    this.isReady = false
    this.#stopAlarm?.()
    this.#refuse(reason)
  }

  #refuse(reason: unknown): void {
    this.refusal = reason
    for (const { reject } of this.#waiters.splice(0)) reject(reason)
  }

  #arm(): void {
    const at = this.session?.nextDeadline() ?? Infinity
    if (at === this.#alarmAt) return
    this.#stopAlarm?.()
    this.#alarmAt = at
    if (at === Infinity) return
    this.#stopAlarm = this.record.runtime.driver.delay(at - this.now, () => {
      this.#alarmAt = Infinity
      this.tell((session, now) => session.tick(this.isAwaited, Math.max(now, at)))
    })
  }
}
