import { describe, errorCode, failure } from '../../common/errors.js'
import { checkStack } from '../../common/stack.js'
import { isObject } from '../../common/values.js'
import type { Intent, Session } from '../../wasm/generated/glue.js'
import { core } from '../../wasm/load.js'
import type { Envelope } from '../../wire/envelope.js'
import { measure, salvage } from '../../wire/measure.js'
import { guarded } from '../driver/diagnostics.js'
import type { DirectCalls } from './direct-calls.js'
import type { Outbound } from './outbound.js'
import { reply, serve, type PeerRequest } from './peer-calls.js'
import { PeerEvents } from './peer-events.js'
import type { PeerSubscriptions } from './peer-subscriptions.js'
import type { Peer } from './peer.js'
import type { Pings } from './pings.js'
import type { Requests } from './requests.js'
import type { WrappedCalls } from './wrapped-calls.js'

/** What this part needs of its connection. */
interface Connection extends Peer {
  readonly outbound: Outbound
  readonly requests: Requests
  readonly directCalls: DirectCalls
  readonly pings: Pings
  readonly subscriptions: PeerSubscriptions
  readonly wrappedCalls: WrappedCalls
}

/** The longest token of a client that is given back. */
const MAX_TOKEN_LENGTH = 100

/** Does what the messages of one connection ask, in the name of its plugin, whoever they claim to be from. */
export class Inbound {
  readonly #connection: Connection
  readonly #intents = core().Intent
  readonly #events: PeerEvents

  constructor(connection: Connection) {
    this.#connection = connection
    this.#events = new PeerEvents(connection)
  }

  /** Takes what has come on one of the package's own transports, by way of a subclass's `getMessage` if there is one. */
  deliver(data: unknown): void {
    const { transport, record, isSocket } = this.#connection
    if (transport.getMessage === this.#connection.stock.getMessage) return void this.receive(data)
    // On the Remix engine, a socket's text is parsed before it gets there.
    const message =
      isSocket && typeof data === 'string' && data.length <= this.#connection.maxSize
        ? this.#parse(data)
        : data
    if (message !== undefined) guarded(() => transport.getMessage(message), record.hookFailed)
  }

  /** A message has come that could not be read. Unless its sender is told which, it may have been any answer. */
  unreadable(): void {
    const { record, client, outbound, requests } = this.#connection
    this.#complain(
      failure('BAD_MESSAGE', `A message from "${record.name}" held a value that cannot cross to the host.`),
    )
    if (!client || !outbound.lane) requests.failUnanswered()
  }

  /** Takes anything at all, and never throws. For a call, it gives what resolves once that has been answered. */
  receive(data: unknown): Promise<void> | void {
    const connection = this.#connection
    try {
      const isText = typeof data === 'string'
      const message = (isText ? this.#parse(data) : data) as PeerRequest
      const { session, maxSize, maxDepth, requests, outbound } = connection
      // That is how the platforms give a message that they could not read, though a page may also post it.
      if (data === null && connection.clones && requests.count) return this.unreadable()
      if (!session || !isObject(message)) return
      if (!outbound.lane) checkStack()
      const [size, depth] = measure(message, isText ? Infinity : maxSize, maxDepth)
      const bytes = isText ? data.length : size
      const intent = session.receive(message, bytes, depth, this.#isAwaited(message), connection.now)
      if (!outbound.lane) this.#follow(session, intent, isText)
      return intent === this.#intents.Malformed
        ? this.#refuse(session, message)
        : this.#act(message, intent, bytes)
    } catch (error) {
      this.#complain(error)
    }
  }

  #isAwaited(message: PeerRequest): boolean {
    const { requests, outbound } = this.#connection
    const { action, id } = message
    if (typeof id !== 'number') return false
    if (action === 'response' || action === 'request') return requests.awaits(id)
    return action !== 'pull' && outbound.lane?.streams.endFor(message) !== undefined
  }

  /** A message may show that the peer is alive, and which dialect it speaks. */
  #follow(session: Session, intent: Intent, isText: boolean): void {
    const connection = this.#connection
    const isRefused2018 = intent === this.#intents.Malformed && session.waiter() === core().Waiter.Peer2018
    const is2018 = intent === this.#intents.Call2018 || isRefused2018
    if (is2018) connection.outbound.speaksText = isText
    if (is2018 || !connection.isReady) connection.follow()
  }

  /** Takes one message of the fast lane. The rest of a batch is dropped if its sender is replaced meanwhile. */
  hearLane(data: unknown): void {
    const { generation } = this.#connection
    for (const envelope of this.unbatch(data)) {
      if (generation === this.#connection.generation && isObject(envelope)) this.deliver(envelope)
    }
  }

  /** The envelopes in one message of the fast lane. A batch that is too long is refused whole. */
  unbatch(data: unknown): Envelope[] {
    if (!Array.isArray(data)) return [data as Envelope]
    const { record, outbound } = this.#connection
    const max = core().maxBatch()
    if (data.length <= max) return data
    const message = `A batch of ${data.length} envelopes from "${record.name}" was refused: one may hold ${max}.`
    this.#complain(failure('LIMIT_EXCEEDED', message))
    outbound.lane?.send({ action: 'lost' })
    return []
  }

  #parse(text: string): unknown {
    if (text.length > this.#connection.maxSize) return salvage(text)
    try {
      return JSON.parse(text)
    } catch {
      // Pages post text for purposes of their own.
      return undefined
    }
  }

  #act(message: PeerRequest, intent: Intent, size: number): Promise<void> | void {
    const connection = this.#connection
    const { record, outbound, subscriptions } = connection
    const intents = this.#intents
    switch (intent) {
      case intents.Call:
        return serve(connection, message, false, size)
      case intents.Call2018:
        return serve(connection, message, true, size)
      case intents.Pong:
        return connection.pings.answered()
      case intents.Response:
        return connection.requests.answer(message)
      case intents.Hello:
        return this.#hello(message)
      case intents.Emit:
        return this.#events.emit(message.key, message.payload ?? [], size)
      case intents.On:
      case intents.Once:
        return subscriptions.add(message.name, message.key, intent === intents.Once)
      case intents.Off:
        return subscriptions.remove(message.name, message.key)
      case intents.Cancel:
        // The envelope has no answer to a cancel. Only one that is over a limit can leave a call pending.
        return void Promise.resolve(record.plugin.cancel(message.name, message.key)).catch(
          (reason) => errorCode(reason) === 'LIMIT_EXCEEDED' && this.#complain(reason),
        )
      case intents.Abort:
        return outbound.lane?.calls.get(message.id)?.cancel()
      case intents.Stream:
        return outbound.lane?.streams.endFor(message)?.hear(message)
      case intents.Decline:
        return connection.directCalls.declined(message.id)
    }
  }

  #hello({ client }: PeerRequest): void {
    const connection = this.#connection
    const isToken = typeof client === 'string' && client.length <= MAX_TOKEN_LENGTH
    // A frame's client says it again if it thinks that it was not heard.
    if (isToken && client === connection.client && connection.status !== 'lost') return
    connection.tell((session, now) => {
      session.hello(now)
      connection.client = isToken || client === true ? client : undefined
    })
  }

  /** Fails whatever waits on a message that will not be acted on. */
  #refuse(session: Session, message: PeerRequest): void {
    const connection = this.#connection
    const { Peer, Peer2018, Request, Stream } = core().Waiter
    const waiter = session.waiter()
    const reason = refusalOf(session, connection.record.name, message)
    if (waiter === Peer || waiter === Peer2018) reply(connection, message, waiter === Peer2018, { reason })
    else if (waiter === Request) connection.requests.settle(message.id, undefined, reason)
    else if (waiter === Stream) connection.outbound.lane?.streams.endFor(message)?.fail(reason)
    this.#complain(reason)
  }

  #complain(reason: unknown): void {
    const { session, record, now } = this.#connection
    const code = errorCode(reason)
    if (code !== 'DENIED' && !session?.mayComplain(code === 'LIMIT_EXCEEDED', now)) return
    record.report(code === 'PLUGIN_ERROR' ? 'BAD_MESSAGE' : code, describe(reason))
  }
}

function refusalOf(session: Session, name: string, { action }: PeerRequest): Error {
  const { TooLarge, TooDeep, TooFast, TooMuchHeld } = core().Refusal
  const excess = new Map([
    [TooLarge, 'too large (maxMessageSize)'],
    [TooDeep, 'nested too deeply (maxMessageDepth)'],
    [TooFast, 'one too many (maxMessageRate)'],
    [TooMuchHeld, 'too much to hold beside its pending calls (maxHeldSize)'],
  ]).get(session.refusal())
  if (excess) return failure('LIMIT_EXCEEDED', `A message from "${name}" was refused as ${excess}.`)
  const why = 'that is unknown, or a name is not a short text, or the arguments are not a list'
  return failure(
    'BAD_MESSAGE',
    `A message from "${name}" with the action "${action?.slice(0, 40)}" was refused: ${why}.`,
  )
}
