// The calls that the other end of a connection makes, and the answers that it gets.
import { describe, errorCode, failure } from '../../common/errors.js'
import { core } from '../../wasm/load.js'
import type { Envelope } from '../../wire/envelope.js'
import { packError } from '../../wire/errors.js'
import { isAsyncIterable } from '../../wire/streams.js'
import { markMoved } from '../../wire/transfer.js'
import type { CallRecord } from '../records/call-record.js'
import { kindOf } from '../records/keys.js'
import { rootOf } from '../../common/paths.js'
import { Call } from '../runtime/call.js'
import { send } from '../runtime/ports.js'
import { connectionFailure } from '../runtime/wording.js'
import type { Outbound } from './outbound.js'
import type { Peer } from './peer.js'
import { inSteps } from './stream-steps.js'
import type { WrappedCalls } from './wrapped-calls.js'

/** What this part needs of its connection. */
interface Connection extends Peer {
  readonly outbound: Outbound
  readonly wrappedCalls: WrappedCalls
}

/** A request that the decoder has checked, in either dialect. */
export interface PeerRequest extends Envelope {
  id: number
  name: string
  key: string
  payload?: unknown[]
  type: string
  value?: unknown[]
}

type Outcome = { value: unknown; call: CallRecord | undefined } | { reason: unknown }

/** Makes the call that a request of this size asks for, in the name of the connection's plugin, and answers it. */
export function serve(
  connection: Connection,
  request: PeerRequest,
  is2018: boolean,
  size: number,
): Promise<void> {
  const { record, generation } = connection
  const { lane } = connection.outbound
  const path = is2018 ? request.key : request.name
  const method = is2018 ? request.type : request.key
  const args = (is2018 ? request.value : request.payload) ?? []
  if (request.moved && record.runtime.find(rootOf(path))?.isRemote) markMoved(request)

  let call: CallRecord | undefined
  const follow = (made: CallRecord) => {
    call = made
    if (generation !== connection.generation)
      return call.extras.aborter.abort(connectionFailure(record.name, true, 'it has gone'))
    lane?.calls.set(request.id, call)
    connection.peerCalls.add(call)
  }
  const answer = (outcome: Outcome) => {
    lane?.calls.delete(request.id)
    connection.session?.callSettled(size)
    if (call) connection.peerCalls.delete(call)
    if (generation === connection.generation) reply(connection, request, is2018, outcome, true)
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
  if (record.isWrapped('call'))
    return connection.wrappedCalls.make(path, method, args, follow).then(succeed, fail)
  const made = new Call(record.runtime, record, path, method, args)
  follow(made)
  return send(made).then(succeed, fail)
}

function closeStream(value: unknown): void {
  if (isAsyncIterable(value)) void value[Symbol.asyncIterator]().return?.()
}

/** The peer may swallow its error, and the host would never know why the plugin does nothing. */
function mentionDenial({ record, session, now }: Connection, reason: unknown): void {
  if (!session?.mayComplain(false, now)) return
  record.runtime.diagnostics.mention({ code: 'DENIED', plugin: record.name, message: describe(reason) })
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
  const { outbound, record, client } = connection
  try {
    // A script has no lane, but reads its form of an error, which has a code.
    const takesErrors = 'reason' in outcome && record.plugin[kindOf] === 'script'
    if (!is2018 && (outbound.lane || takesErrors)) {
      return outbound.post({
        action: 'response',
        id: request.id,
        ...forLane(connection, request.id, outcome),
      })
    }
    if ('value' in outcome && isAsyncIterable(outcome.value)) {
      closeStream(outcome.value)
      throw failure('NOT_CLONEABLE', `A stream cannot be sent to "${record.name}", which has no fast lane.`)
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

function forLane({ outbound, session, record }: Connection, id: number, outcome: Outcome): Envelope {
  if ('reason' in outcome) return packReason(outcome.reason)
  const { value, call } = outcome
  if (!isAsyncIterable(value) || !outbound.lane) return { payload: value }
  const { streams } = outbound.lane
  const producer = call?.target && record.runtime.recordWithId(call.target.id)
  const stream = call && producer && !producer.isRemote ? inSteps(call, producer, value) : value
  if (!session?.hasRoom(streams.producers.size)) {
    closeStream(stream)
    throw failure('LIMIT_EXCEEDED', `Plugin "${record.name}" has too many streams open (maxPendingCalls).`)
  }
  void streams.produce(id, stream)
  return { stream: true }
}
