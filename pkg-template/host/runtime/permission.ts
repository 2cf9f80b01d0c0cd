import { UNKNOWN_CALLER } from '../../lane/envelope.js'
import type { PluginRequest } from '../types/profile.js'
import { Call, callOfRequest } from './call.js'
import type { Seat } from './seat.js'
import { notActive } from './wording.js'

/** Asks the manager's `canCall` whether the caller of `request` may use a method. In doubt, the answer is no. */
export function askPermission(seat: Seat, request: PluginRequest, method: string, message?: string) {
  const asking = callOfRequest.get(request)
  if (request.from === UNKNOWN_CALLER || asking?.stage === 'abandoned') {
    const why = asking ? 'its call has already failed' : whyInDoubt(seat)
    seat.report('CALLER_IN_DOUBT', `Plugin "${seat.name}" was refused permission for ${method}, as ${why}.`)
    return Promise.resolve(false)
  }
  if (!seat.methods.includes(method) && !seat.plugin.methods?.includes(method)) return Promise.resolve(false)
  // Whoever asked is gone, and nobody is to be prompted in its name.
  if (asking?.signal.aborted) return Promise.resolve(false)
  if (seat.state === 'inactive')
    throw notActive(seat.name, 'It cannot call method canCall of plugin manager.')

  const prompt = new Call(seat.runtime, seat, 'manager', 'canCall', [
    request.from,
    seat.name,
    method,
    message,
  ])
  const answer = prompt.sendTrusted() as Promise<boolean>
  if (!asking) return answer
  // Once the asking call has failed the answer is no, and the manager's turn must not wait for a person.
  const { signal } = asking
  const withdraw = () => prompt.cancel()
  signal.addEventListener('abort', withdraw)
  return answer
    .then(
      (allowed) => !signal.aborted && allowed,
      (reason) => (signal.aborted ? false : Promise.reject(reason)),
    )
    .finally(() => signal.removeEventListener('abort', withdraw))
}

function whyInDoubt({ callers }: Seat): string {
  const [failed] = callers.abandoned
  const cause = failed
    ? `${failed.key}, whose call from "${failed.from}" has failed, is still running`
    : 'the calls of several plugins overlap'
  return (
    `it cannot tell which of its callers is asking: ${cause}. ` +
    'Keep currentRequest from before the first await, and give it to askUserPermission'
  )
}
