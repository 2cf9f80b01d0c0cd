// The calls that the other end of a connection makes, and the answers that it gets.
import type { Envelope } from '../../lane/envelope.js'
import { packError } from '../../lane/errors.js'
import { isAsyncIterable } from '../../lane/streams.js'
import { markMoved } from '../../lane/transfer.js'
import { core } from '../../wasm/load.js'
import { describe, errorCode, failure } from '../errors.js'
import { kindOf } from '../internals.js'
import { Call } from '../runtime/call.js'
import { rootOf } from '../runtime/paths.js'
import { send } from '../runtime/ports.js'
import { connectionFailure } from '../runtime/wording.js'
import type { Connection } from './connection.js'
import { inSteps } from './stream-steps.js'

/** A request that the decoder has checked, in either dialect. */
export interface PeerRequest extends Envelope {
  name: string
  key: string
  payload?: unknown[]
  type: string
  value?: unknown[]
}

type Outcome = { value: unknown; call: Call | undefined } | { reason: unknown }

/** Makes the call that a request of this size asks for, in the name of the connection's plugin, and answers it. */
export function serve(
  connection: Connection,
  request: PeerRequest,
  is2018: boolean,
  size: number,
): Promise<void> {
  const { seat, session } = connection
  const { lane } = connection.outbound
  const path = is2018 ? request.key : request.name
  const method = is2018 ? request.type : request.key
  const args = (is2018 ? request.value : request.payload) ?? []
  if (request.moved && seat.runtime.find(rootOf(path))?.isRemote) markMoved(request)

  let call: Call | undefined
  const follow = (made: Call) => {
    call = made
    if (session !== connection.session)
      return call.extras.aborter.abort(connectionFailure(seat.name, true, 'it has gone'))
    lane?.calls.set(request.id, call)
    connection.peerCalls.add(call)
  }
  const answer = (outcome: Outcome) => {
    lane?.calls.delete(request.id)
    connection.link?.callSettled(size)
    if (call) connection.peerCalls.delete(call)
    if (session === connection.session) reply(connection, request, is2018, outcome, true)
    // Nobody is left to read it, and its producer must not wait for ever.
    else if ('value' in outcome && call?.target?.isRemote) closeStream(outcome.value)
  }
  const fail = (reason: unknown) => {
    // A call that was never admitted, as opposed to one whose method passed such an error on.
    const refusal = call?.hasEnded ? undefined : errorCode(reason)
    if (refusal === 'DENIED') mentionDenial(connection, reason)
    const isMissing = is2018 && (refusal === 'NOT_REGISTERED' || refusal === 'NOT_EXPOSED')
    answer({ reason: isMissing ? `Endpoint ${path}/${method} not present` : reason })
  }
  const succeed = (value: unknown) => answer({ value, call })
  if (seat.isWrapped('call'))
    return connection.wrappedCalls.make(path, method, args, follow).then(succeed, fail)
  const made = new Call(seat.runtime, seat, path, method, args)
  follow(made)
  return send(made).then(succeed, fail)
}

function closeStream(value: unknown): void {
  if (isAsyncIterable(value)) void value[Symbol.asyncIterator]().return?.()
}

/** The peer may swallow its error, and the host would never know why the plugin does nothing. */
function mentionDenial({ seat, link, now }: Connection, reason: unknown): void {
  if (!link?.mayComplain(false, now)) return
  seat.runtime.diagnostics.mention({ code: 'DENIED', plugin: seat.name, message: describe(reason) })
}

/**
 * Answers a request. A result that cannot be sent becomes an error. Off the lane, the answer to one that `wasServed`
 * keeps its fields, as hosts route by fields of their own.
 */
export function reply(
  connection: Connection,
  request: PeerRequest,
  is2018: boolean,
  outcome: Outcome,
  wasServed = false,
): void {
  const { outbound, seat, client } = connection
  try {
    // A script has no lane, but reads its form of an error, which has a code.
    const takesErrors = 'reason' in outcome && seat.plugin[kindOf] === 'script'
    if (!is2018 && (outbound.lane || takesErrors)) {
      return outbound.post({
        action: 'response',
        id: request.id,
        ...forLane(connection, request.id!, outcome),
      })
    }
    if ('value' in outcome && isAsyncIterable(outcome.value)) {
      closeStream(outcome.value)
      throw failure('NOT_CLONEABLE', `A stream cannot be sent to "${seat.name}", which has no fast lane.`)
    }
    const value = 'value' in outcome ? outcome.value : undefined
    const failed = 'reason' in outcome ? packReason(outcome.reason) : undefined
    const response = core().response(request, value, failed?.error, is2018)
    const isEchoed = wasServed && !is2018
    outbound.post({ ...(isEchoed && request), ...(client && failed), ...response }, is2018)
  } catch (reason) {
    if ('value' in outcome) return reply(connection, request, is2018, { reason }, wasServed)
    // JSON may not carry an error's fields. Its text can always be sent, unless the peer is gone.
    if (typeof outcome.reason !== 'string')
      reply(connection, request, is2018, { reason: describe(outcome.reason) })
  }
}

/** The Remix engine's texts for a timeout and a cancellation are given their code. */
function packReason(reason: unknown): ReturnType<typeof packError> {
  const code = errorCode(reason)
  return packError(typeof reason === 'string' && code !== 'PLUGIN_ERROR' ? failure(code, reason) : reason)
}

function forLane({ outbound, link, seat }: Connection, id: number, outcome: Outcome): Envelope {
  if ('reason' in outcome) return packReason(outcome.reason)
  const { value, call } = outcome
  if (!isAsyncIterable(value)) return { payload: value }
  const { streams } = outbound.lane!
  const stream = !call || call.target?.isRemote ? value : inSteps(call, value)
  if (!link!.hasRoom(streams.producers.size)) {
    closeStream(stream)
    throw failure('LIMIT_EXCEEDED', `Plugin "${seat.name}" has too many streams open (maxPendingCalls).`)
  }
  void streams.produce(id, stream)
  return { stream: true }
}
