import { isObject, type Envelope } from '../../lane/envelope.js'
import { packError } from '../../lane/errors.js'
import { isAsyncIterable } from '../../lane/streams.js'
import { markMoved } from '../../lane/transfer.js'
import type { Intent } from '../../wasm/generated/glue.js'
import { core } from '../../wasm/load.js'
import { describe, errorCode, failure } from '../errors.js'
import { kindOf } from '../internals.js'
import { Call } from '../runtime/call.js'
import { rootOf } from '../runtime/paths.js'
import { checkStack } from '../runtime/stack.js'
import type { Subscription } from '../runtime/events.js'
import { cancel } from '../runtime/cancel.js'
import type { Connection } from './connection.js'
import { inSteps } from './lane.js'
import { measure, salvage } from './measure.js'

/** A message whose fields the decoder has checked, as far as its intent needs them. */
interface Decoded extends Envelope {
  name: string
  key: string
  payload?: unknown[]
  type: string
  value?: unknown[]
}

const EXCESSES = [
  '',
  'too large (maxMessageSize)',
  'nested too deeply (maxMessageDepth)',
  'one too many (maxMessageRate)',
]

/** Does what the messages of one connection ask, in the name of its plugin, whoever they claim to be from. */
export class Inbound {
  readonly #connection: Connection
  readonly #intents = core().Intent
  /** The subscriptions that end after one event. */
  readonly #once = new WeakSet<Subscription>()

  constructor(connection: Connection) {
    this.#connection = connection
  }

  /** Takes anything at all, and never throws. */
  receive(data: unknown): void {
    const connection = this.#connection
    try {
      const isText = typeof data === 'string'
      const message = (isText ? this.#parse(data) : data) as Decoded
      const { link, maxSize, maxDepth, requests, lane } = connection
      if (!link || !isObject(message)) return
      if (!lane) checkStack()
      const intents = this.#intents
      const intent = core().decode(message, connection.is2018)
      if (intent === intents.Call2018 || intent === intents.BadRequest2018) {
        connection.speaksText = isText
        connection.tell(() => link.heard2018())
      }
      const [size, depth] = measure(message, isText ? Infinity : maxSize, maxDepth)
      const wasAskedFor =
        intent === intents.Response
          ? requests.awaits(message.id!)
          : intent === intents.Stream && this.#streamOf(message) !== undefined && message.action !== 'pull'
      const verdict = link.admit(isText ? data.length : size, depth, wasAskedFor, connection.now)
      if (verdict) {
        const why = `A message from "${connection.seat.name}" was refused as ${EXCESSES[verdict]}.`
        this.#refuse(message, intent, failure('LIMIT_EXCEEDED', why))
      } else if (wasAskedFor || intent !== intents.Response) {
        this.#act(message, intent)
      }
    } catch (error) {
      this.#complain(error)
    }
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

  #streamOf({ action, id }: Envelope) {
    const streams = this.#connection.lane?.streams
    return (action === 'pull' || action === 'stop' ? streams?.producers : streams?.consumers)?.get(id)
  }

  #act(message: Decoded, intent: Intent): void {
    const connection = this.#connection
    const { seat, lane } = connection
    const { events } = seat.runtime
    const intents = this.#intents
    switch (intent) {
      case intents.Call:
        return this.#call(message, false, message.name, message.key, message.payload)
      case intents.Call2018:
        return this.#call(message, true, message.key, message.type, message.value)
      case intents.Response:
        return connection.requests.answer(message)
      case intents.Hello:
        return connection.tell((link, now) => link.hello(now))
      case intents.Emit:
        return events.emit(seat, message.key, message.payload!)
      case intents.On:
      case intents.Once:
        return this.#subscribe(message.name, message.key, intent === intents.Once)
      case intents.Off:
        return events.end(events.find(seat, message.name, message.key, events.kinds.Remote))
      case intents.Cancel:
        // The envelope has no answer to a cancel, and a failed one leaves nothing pending.
        return void cancel(seat, message.name, message.key).catch(Boolean)
      case intents.Abort:
        return lane?.calls.get(message.id)?.cancel()
      case intents.Stream:
        return lane?.streams.hear(message)
      case intents.Nothing:
        return
      default: {
        const what = `A message from "${seat.name}" with the action "${message.action!.slice(0, 40)}"`
        const why = 'that is unknown, or a name is not a short text, or the arguments are not a list'
        this.#refuse(message, intent, failure('BAD_MESSAGE', `${what} was refused: ${why}.`))
      }
    }
  }

  /** Fails whatever waits on a message that will not be acted on. */
  #refuse(message: Decoded, intent: Intent, reason: Error): void {
    const { Call: call, Call2018, BadRequest, BadRequest2018, Response, Stream } = this.#intents
    if (intent === call || intent === BadRequest) this.#reply(message, false, { reason })
    else if (intent === Call2018 || intent === BadRequest2018) this.#reply(message, true, { reason })
    else if (intent === Response) this.#connection.requests.settle(message.id!, undefined, reason)
    else if (intent === Stream) this.#streamOf(message)?.fail(reason)
    this.#complain(reason)
  }

  #complain(reason: unknown): void {
    const { link, seat, now } = this.#connection
    const code = errorCode(reason)
    if (code !== 'DENIED' && !link?.mayComplain(code === 'LIMIT_EXCEEDED', now)) return
    seat.report(code === 'PLUGIN_ERROR' ? 'BAD_MESSAGE' : code, describe(reason))
  }

  #call(request: Decoded, is2018: boolean, path: string, method: string, args: unknown[] = []): void {
    const connection = this.#connection
    const { seat, session, lane } = connection
    const call = new Call(seat.runtime, seat, path, method, args ?? [])
    if (request.moved && seat.runtime.find(rootOf(path))?.isRemote) markMoved(request)
    lane?.calls.set(request.id, call)
    const answer = (outcome: { value: unknown } | { reason: unknown }) => {
      lane?.calls.delete(request.id)
      if (session === connection.session) this.#reply(request, is2018, outcome, call)
      // Nobody is left to read it, and its producer must not wait for ever.
      else if ('value' in outcome && call.target!.isRemote && isAsyncIterable(outcome.value)) {
        void outcome.value[Symbol.asyncIterator]().return?.()
      }
    }
    call.send().then(
      (value) => answer({ value }),
      (reason) => {
        // A call that was never admitted, as opposed to one whose method passed such an error on.
        const isMissing =
          is2018 && !call.hasEnded && ['NOT_REGISTERED', 'NOT_EXPOSED'].includes(errorCode(reason))
        answer({ reason: isMissing ? `Endpoint ${path}/${method} not present` : reason })
      },
    )
  }

  #reply(
    request: Decoded,
    is2018: boolean,
    outcome: { value: unknown } | { reason: unknown },
    call?: Call,
  ): void {
    const connection = this.#connection
    try {
      // A script has no lane, but reads its form of an error, which has a code.
      const takesErrors = 'reason' in outcome && connection.seat.plugin[kindOf] === 'script'
      if (!is2018 && (connection.lane || takesErrors)) {
        connection.post({ action: 'response', id: request.id, ...this.#forLane(request.id!, outcome, call!) })
      } else {
        const [value, error] =
          'value' in outcome ? [outcome.value] : [undefined, packError(outcome.reason).error]
        connection.post(core().response(request, value, error, is2018), is2018)
      }
    } catch (reason) {
      // An error can always be cloned, so a second failure means that the peer is gone.
      if ('value' in outcome) this.#reply(request, is2018, { reason })
    }
  }

  #forLane(id: number, outcome: { value: unknown } | { reason: unknown }, call: Call): Envelope {
    const { lane, maxPending, seat } = this.#connection
    if ('reason' in outcome) {
      const { reason } = outcome
      const code = errorCode(reason)
      return packError(typeof reason === 'string' && code !== 'PLUGIN_ERROR' ? failure(code, reason) : reason)
    }
    const { value } = outcome
    if (!isAsyncIterable(value)) return { payload: value }
    const stream = call.target!.isRemote ? value : inSteps(call, value)
    if (lane!.streams.producers.size >= maxPending) {
      void stream[Symbol.asyncIterator]().return?.()
      throw failure('LIMIT_EXCEEDED', `Plugin "${seat.name}" has too many streams open (maxPendingCalls).`)
    }
    void lane!.streams.produce(id, stream)
    return { stream: true }
  }

  /** The client fans an event out to its own listeners, so one subscription serves its `on` and its `once`. */
  #subscribe(source: string, event: string, isOnce: boolean): void {
    const connection = this.#connection
    const { seat } = connection
    const { events } = seat.runtime
    const { Remote } = events.kinds
    const existing = events.find(seat, source, event, Remote)
    let subscription = existing
    let wasReplayed = false
    subscription = events.listen(seat, source, event, Remote, (...payload) => {
      wasReplayed = true
      if (subscription && this.#once.has(subscription)) events.end(subscription)
      connection.notify(source, event, payload)
    })
    if (!isOnce) this.#once.delete(subscription)
    else if (!existing && wasReplayed) events.end(subscription)
    else if (!existing) this.#once.add(subscription)
  }

  /** Ends the subscriptions that the peer has made. */
  unsubscribeAll(): void {
    const { subscriptions, runtime } = this.#connection.seat
    for (const subscription of subscriptions) {
      if (subscription.how === runtime.events.kinds.Remote) runtime.events.end(subscription)
    }
  }
}
