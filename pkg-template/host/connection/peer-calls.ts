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

type Outcome = { value: unknown; call: Call } | { reason: unknown }

/** Makes the call that a request asks for, in the name of the connection's plugin, and answers it. */
export function serve(connection: Connection, request: PeerRequest, is2018: boolean): void {
  const { seat, session } = connection
  const { lane } = connection.outbound
  const path = is2018 ? request.key : request.name
  const method = is2018 ? request.type : request.key
  const call = new Call(seat.runtime, seat, path, method, (is2018 ? request.value : request.payload) ?? [])
  if (request.moved && seat.runtime.find(rootOf(path))?.isRemote) markMoved(request)
  lane?.calls.set(request.id, call)
  connection.peerCalls.add(call)
  const answer = (outcome: Outcome) => {
    lane?.calls.delete(request.id)
    connection.peerCalls.delete(call)
    if (session === connection.session) reply(connection, request, is2018, outcome)
    // Nobody is left to read it, and its producer must not wait for ever.
    else if ('value' in outcome && call.target!.isRemote && isAsyncIterable(outcome.value)) {
      void outcome.value[Symbol.asyncIterator]().return?.()
    }
  }
  call.send().then(
    (value) => answer({ value, call }),
    (reason) => {
      // A call that was never admitted, as opposed to one whose method passed such an error on.
      const refusal = call.hasEnded ? undefined : errorCode(reason)
      if (refusal === 'DENIED') mentionDenial(connection, reason)
      const isMissing = is2018 && (refusal === 'NOT_REGISTERED' || refusal === 'NOT_EXPOSED')
      answer({ reason: isMissing ? `Endpoint ${path}/${method} not present` : reason })
    },
  )
}

/** The peer may swallow its error, and the host would never know why the plugin does nothing. */
function mentionDenial({ seat, link, now }: Connection, reason: unknown): void {
  if (!link?.mayComplain(false, now)) return
  seat.runtime.diagnostics.mention({ code: 'DENIED', plugin: seat.name, message: describe(reason) })
}

/** Answers a request. A result that cannot be sent becomes an error. */
export function reply(connection: Connection, request: PeerRequest, is2018: boolean, outcome: Outcome): void {
  const { outbound, seat } = connection
  try {
    // A script has no lane, but reads its form of an error, which has a code.
    const takesErrors = 'reason' in outcome && seat.plugin[kindOf] === 'script'
    if (!is2018 && (outbound.lane || takesErrors)) {
      outbound.post({ action: 'response', id: request.id, ...forLane(connection, request.id!, outcome) })
    } else {
      const [value, error] =
        'value' in outcome ? [outcome.value] : [undefined, packError(outcome.reason).error]
      outbound.post(core().response(request, value, error, is2018), is2018)
    }
  } catch (reason) {
    // An error can always be cloned, so a second failure means that the peer is gone.
    if ('value' in outcome) reply(connection, request, is2018, { reason })
  }
}

function forLane({ outbound, link, seat }: Connection, id: number, outcome: Outcome): Envelope {
  if ('reason' in outcome) {
    const { reason } = outcome
    const code = errorCode(reason)
    return packError(typeof reason === 'string' && code !== 'PLUGIN_ERROR' ? failure(code, reason) : reason)
  }
  const { value, call } = outcome
  if (!isAsyncIterable(value)) return { payload: value }
  const { streams } = outbound.lane!
  const stream = call.target!.isRemote ? value : inSteps(call, value)
  if (!link!.hasRoom(streams.producers.size)) {
    void stream[Symbol.asyncIterator]().return?.()
    throw failure('LIMIT_EXCEEDED', `Plugin "${seat.name}" has too many streams open (maxPendingCalls).`)
  }
  void streams.produce(id, stream)
  return { stream: true }
}
