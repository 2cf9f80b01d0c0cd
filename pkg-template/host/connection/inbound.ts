import { isObject } from '../../common/values.js'
import type { Envelope } from '../../lane/envelope.js'
import type { Intent, Verdict } from '../../wasm/generated/glue.js'
import { core } from '../../wasm/load.js'
import { describe, errorCode, failure } from '../errors.js'
import { cancel } from '../runtime/cancel.js'
import { checkStack } from '../runtime/stack.js'
import type { Connection } from './connection.js'
import { measure, salvage } from './measure.js'
import { reply, serve, type PeerRequest } from './peer-calls.js'

/** Does what the messages of one connection ask, in the name of its plugin, whoever they claim to be from. */
export class Inbound {
  readonly #connection: Connection
  readonly #intents = core().Intent

  constructor(connection: Connection) {
    this.#connection = connection
  }

  /** Takes anything at all, and never throws. */
  receive(data: unknown): void {
    const connection = this.#connection
    try {
      const isText = typeof data === 'string'
      const message = (isText ? this.#parse(data) : data) as PeerRequest
      const { link, maxSize, maxDepth, requests, outbound } = connection
      if (!link || !isObject(message)) return
      if (!outbound.lane) checkStack()
      const intents = this.#intents
      const intent = core().decode(message, connection.is2018)
      if (intent === intents.Call2018 || intent === intents.BadRequest2018) {
        outbound.speaksText = isText
        connection.tell(() => link.heard2018())
      }
      const [size, depth] = measure(message, isText ? Infinity : maxSize, maxDepth)
      const wasAskedFor =
        intent === intents.Response
          ? requests.awaits(message.id!)
          : intent === intents.Stream && message.action !== 'pull' && !!outbound.lane?.streams.endFor(message)
      const verdict = link.admit(isText ? data.length : size, depth, wasAskedFor, connection.now)
      if (verdict) {
        const why = `A message from "${connection.seat.name}" was refused as ${excess(verdict)}.`
        this.#refuse(message, intent, failure('LIMIT_EXCEEDED', why))
      } else if (wasAskedFor || intent !== intents.Response) {
        this.#act(message, intent)
      }
    } catch (error) {
      this.#complain(error)
    }
  }

  /** The envelopes in one message of the fast lane. A batch that is too long is refused whole. */
  unbatch(data: unknown): Envelope[] {
    if (!Array.isArray(data)) return [data as Envelope]
    const { seat, outbound } = this.#connection
    const max = core().maxBatch()
    if (data.length <= max) return data
    const message = `A batch of ${data.length} envelopes from "${seat.name}" was refused: one may hold ${max}.`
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

  #act(message: PeerRequest, intent: Intent): void {
    const connection = this.#connection
    const { seat, outbound, subscriptions } = connection
    const intents = this.#intents
    switch (intent) {
      case intents.Call:
      case intents.Call2018:
        return serve(connection, message, intent === intents.Call2018)
      case intents.Response:
        return connection.requests.answer(message)
      case intents.Hello:
        return connection.tell((link, now) => link.hello(now))
      case intents.Emit:
        return seat.runtime.events.emit(seat, message.key, message.payload!)
      case intents.On:
      case intents.Once:
        return subscriptions.add(message.name, message.key, intent === intents.Once)
      case intents.Off:
        return subscriptions.remove(message.name, message.key)
      case intents.Cancel:
        // The envelope has no answer to a cancel. Only one that is over a limit can leave a call pending.
        return void cancel(seat, message.name, message.key).catch(
          (reason) => errorCode(reason) === 'LIMIT_EXCEEDED' && this.#complain(reason),
        )
      case intents.Abort:
        return outbound.lane?.calls.get(message.id)?.cancel()
      case intents.Stream:
        return outbound.lane?.streams.endFor(message)?.hear(message)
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
  #refuse(message: PeerRequest, intent: Intent, reason: Error): void {
    const connection = this.#connection
    const { Call, Call2018, BadRequest, BadRequest2018, Response, Stream } = this.#intents
    if (intent === Call || intent === BadRequest) reply(connection, message, false, { reason })
    else if (intent === Call2018 || intent === BadRequest2018) reply(connection, message, true, { reason })
    else if (intent === Response) connection.requests.settle(message.id!, undefined, reason)
    else if (intent === Stream) connection.outbound.lane?.streams.endFor(message)?.fail(reason)
    this.#complain(reason)
  }

  #complain(reason: unknown): void {
    const { link, seat, now } = this.#connection
    const code = errorCode(reason)
    if (code !== 'DENIED' && !link?.mayComplain(code === 'LIMIT_EXCEEDED', now)) return
    seat.report(code === 'PLUGIN_ERROR' ? 'BAD_MESSAGE' : code, describe(reason))
  }
}

function excess(verdict: Verdict): string {
  const { TooLarge, TooDeep } = core().Verdict
  if (verdict === TooLarge) return 'too large (maxMessageSize)'
  return verdict === TooDeep ? 'nested too deeply (maxMessageDepth)' : 'one too many (maxMessageRate)'
}
