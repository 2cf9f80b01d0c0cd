// Asks the manager's `canCall` about a plugin's caller.
//
// Guards await the answer and ignore its value, so only the policy's own refusal resolves. All else rejects.
import { failure } from '../../common/errors.js'
import { UNKNOWN_CALLER } from '../../wire/envelope.js'
import type { CallRecord } from '../records/call-record.js'
import { callBehind } from '../records/callers.js'
import type { PluginRequest } from '../types/profile.js'
import { Call } from './call.js'
import type { PluginRecord } from './runtime.js'
import { notActive } from './wording.js'

/**
 * A plugin's `askUserPermission`. `given` is its third argument, and `shown` its `currentRequest`. A subclass can
 * name another caller through that, but the engine's own knowledge says whether it is the host.
 */
export async function askPermission(
  record: PluginRecord,
  method: string,
  message: string | undefined,
  { given, shown, own }: { given?: PluginRequest; shown?: PluginRequest; own?: CallRecord },
): Promise<boolean> {
  if (given?.from === UNKNOWN_CALLER) throw inDoubt(record, method)
  const exact = given ? callBehind(given) : (own ?? restoredCall(record))
  const calls = exact ? [exact] : given ? [] : record.callers.suspects()
  const named = given ?? (namesAnother(shown, calls) ? shown : undefined)
  if (!named && !calls.some(({ caller }) => caller)) return true
  if (exact?.isGivenUp) throw callHasFailed(record, method)
  if (!record.methods.includes(method) && !record.plugin.methods?.includes(method)) {
    record.report(
      'NOT_EXPOSED',
      `Plugin "${record.name}" asked permission for ${method}, which it does not expose.`,
    )
    return false
  }
  return askAboutEach(record, calls, [method, message], named && [named.from])
}

/** The call whose request a method has kept, and assigned to `currentRequest` again, unless that call is over. */
function restoredCall({ callers }: PluginRecord): CallRecord | undefined {
  const call = callBehind(callers.assigned ?? undefined)
  return call?.hasEnded ? undefined : call
}

/** Whether a subclass has put a request of its own making in place. It cannot name the host while a plugin calls. */
function namesAnother(shown: PluginRequest | undefined, calls: CallRecord[]): boolean {
  if (!shown?.from || shown.from === UNKNOWN_CALLER) return false
  if (!calls.length) return true
  return !callBehind(shown) && shown.from !== 'manager' && !calls.some(({ from }) => from === shown.from)
}

/** Asks about each caller that the question could be for, and allows what the policy allows to all of them. */
export async function askAboutEach(
  record: PluginRecord,
  calls: CallRecord[],
  question: [method: string, ...rest: unknown[]],
  callers = [...new Set(calls.map(({ from }) => from))],
): Promise<boolean> {
  const [method] = question
  const live = calls.filter(({ isGivenUp }) => !isGivenUp)
  if (isFromFailedCall(record, calls, live, method)) throw callHasFailed(record, method)
  if (record.state === 'inactive')
    throw notActive(record.name, 'It cannot call method canCall of plugin manager.')
  let answer = true
  for (const from of callers) {
    const prompt = new Call(record.runtime, record, 'manager', 'canCall', [from, record.name, ...question])
    const outcome = prompt.sendTrusted() as Promise<boolean>
    withdrawWith(live, prompt)
    const isWithdrawn = () => live.length > 0 && live.every(({ isGivenUp }) => isGivenUp)
    // oxlint-disable-next-line no-await-in-loop -- a person is asked one thing at a time, and no more after a no
    answer = await outcome.finally(() => {
      if (isWithdrawn()) throw callHasFailed(record, method)
    })
    if (!answer && callers.length > 1) throw inDoubt(record, method)
  }
  return answer
}

/** It is, if it could be from nothing else, or if only calls that have failed are calls of the method in question. */
function isFromFailedCall(
  { callers }: PluginRecord,
  calls: CallRecord[],
  live: CallRecord[],
  method: string,
): boolean {
  const isOfMethod = (call: CallRecord) => call.key === method
  if (calls.some(isOfMethod) && !live.some(isOfMethod)) return true
  // While only an abandoned method runs on, the host may be asking.
  return !live.length && calls.some((call) => call.stage !== 'abandoned' || call === callers.onStack)
}

/** Cancels a prompt once all the calls that it could be for have failed, so that no person answers it for nothing. */
export function withdrawWith(calls: CallRecord[], prompt: CallRecord): void {
  let signal: AbortSignal | undefined
  let next = 0
  const follow = () => {
    while (calls[next]?.isGivenUp) next++
    signal = calls[next]?.signal
    if (signal) signal.addEventListener('abort', follow)
    else prompt.cancel()
  }
  if (calls.length) follow()
  prompt.extras.onSettled = () => signal?.removeEventListener('abort', follow)
}

/** For a question that is asked for a call which has failed, or fails before the answer. */
export function callHasFailed({ name }: PluginRecord, method: unknown): Error {
  return failure(
    'CANCELED',
    `Plugin "${name}" has no permission for ${method}, as the call that it asks for is over.`,
  )
}

function inDoubt(record: PluginRecord, method: string): Error {
  const [failed] = record.callers.abandoned
  const keep =
    'Keep currentRequest from before the first await, and give it to askUserPermission, or set thisPerCall.'
  const cause = failed
    ? `${failed.key}, whose call from "${failed.from}" has failed, is still running. ${keep} ` +
      `If that method will do nothing more, call engine.forgetAbandonedCalls('${record.name}').`
    : `the calls of several plugins overlap. ${keep}`
  const message = `Plugin "${record.name}" was refused permission for ${method}, as it cannot tell which of its callers is asking: ${cause}`
  record.report('CALLER_IN_DOUBT', message)
  return failure('CALLER_IN_DOUBT', message)
}
