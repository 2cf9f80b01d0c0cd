import { failure } from '../../common/errors.js'
import type { Session, Step } from '../../wasm/generated/glue.js'
import { core } from '../../wasm/load.js'
import type { PortListener } from '../../wire/port.js'
import { guarded } from '../driver/diagnostics.js'
import { redial } from '../records/keys.js'
import type { PluginRecord } from '../runtime/runtime.js'
import { DirectCalls } from './direct-calls.js'
import { greet, greetThroughOverride } from './greeting.js'
import { Inbound } from './inbound.js'
import { Notifications } from './notifications.js'
import { Outbound } from './outbound.js'
import { PeerSubscriptions } from './peer-subscriptions.js'
import { Peer } from './peer.js'
import { Pings } from './pings.js'
import { Requests } from './requests.js'
import { WrappedCalls } from './wrapped-calls.js'

/** One connector's connection, from activation to deactivation. Its session decides; its parts hold the values. */
export class Connection extends Peer {
  readonly outbound: Outbound = new Outbound(this)
  readonly requests: Requests = new Requests(this)
  readonly directCalls: DirectCalls = new DirectCalls(this)
  readonly pings: Pings = new Pings(this)
  readonly subscriptions: PeerSubscriptions = new PeerSubscriptions(this)
  readonly wrappedCalls = new WrappedCalls(this.record)
  readonly inbound: Inbound = new Inbound(this)
  readonly laneListener: PortListener = {
    hear: (data) => this.inbound.hearLane(data),
    unreadable: () => this.inbound.unreadable(),
    lost: () => this.requests.failUnanswered(),
  }
  /** Whether a peer that has no lane is pinged while it keeps a call waiting. */
  isPinged = false
  /** What to check if the peer never answers. */
  advice = 'it starts a client'
  /** The listeners on its frame or worker. */
  listeners: { free(): void } | undefined
  readonly #notifications = new Notifications(this)
  /** Set while the base `handshake` runs, whose greeting has been through any override already. */
  #isInHandshake = false

  constructor(record: PluginRecord) {
    super(record)
    this.follow()
  }

  /** The transport is up. Resolves when the peer has answered its greeting. */
  start(): Promise<void> {
    const outcome = this.nextOutcome()
    this.tell((session, now) => session.greet(now))
    return outcome
  }

  /** The base `handshake`. Resolves when the peer has answered. */
  async handshake(): Promise<void> {
    if (this.owesGreeting) {
      this.owesGreeting = false
      const outcome = this.isReady && this.transport.loaded ? undefined : this.nextOutcome()
      await Promise.all([greet(this), outcome])
      return
    }
    this.#isInHandshake = true
    const outcome = this.start()
    this.#isInHandshake = false
    await outcome
  }

  /** Ends the connection for good. */
  close(reason: unknown): void {
    if (this.isClosed) return
    this.listeners?.free()
    this.endSession(reason)
    this.#notifications.stop()
    this.#reset()
    this.subscriptions.clear()
  }

  protected get isAwaited(): boolean {
    return this.requests.isAwaited
  }

  protected changed(session: Session): void {
    this.isPinged = (this.isSocket || this.pings.mayShowDialog) && session.answersPings()
    if (this.is2018) this.#notifications.start()
    else this.#notifications.stop()
  }

  protected take(step: Step): void {
    const steps = core().Step
    const { record, transport } = this
    switch (step) {
      case steps.Greet: {
        const isDirect = this.#isInHandshake || transport.handshake === this.stock.handshake
        return void (isDirect ? greet(this) : greetThroughOverride(this))
      }
      case steps.Connected:
        return this.becomeReady()
      case steps.Reset:
        return this.#reset()
      case steps.Unsubscribe:
        return this.subscriptions.clear()
      case steps.TimedOut: {
        const silence = `it did not answer within ${this.connectTimeout} ms (connectTimeout). Check that ${this.advice}`
        return this.giveUp(this.trouble ?? silence)
      }
      case steps.Dropped:
        return this.giveUp(this.trouble ?? 'its transport is down')
      case steps.Silenced:
        return this.giveUp('it has stopped answering (unresponsiveTimeout)')
      case steps.Redial:
        return guarded(() => transport[redial]?.(), record.hookFailed)
      case steps.Ping:
        return this.pings.send()
      case steps.Focused:
        return this.#notifications.focused()
      case steps.Unfocused:
        return this.#notifications.unfocused()
      case steps.Unresponsive:
        this.requests.fellSilent()
        return record.report(
          'UNRESPONSIVE',
          `Plugin "${record.name}" has stopped answering. restart() replaces it.`,
        )
    }
  }

  #reset(): void {
    const reason =
      this.refusal ?? failure('DISCONNECTED', `Plugin "${this.record.name}" was reloaded in mid-call.`)
    this.generation++
    this.transport.loaded = false
    this.pings.stop()
    this.outbound.closeLane(reason)
    this.requests.failAll(reason)
    // They run on, as a page may save as it leaves. But their signals fire, and so their prompts close.
    for (const call of this.peerCalls) call.extras.aborter.abort(reason)
    this.peerCalls.clear()
  }
}
