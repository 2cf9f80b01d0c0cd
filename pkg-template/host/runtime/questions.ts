// The calls that reach the manager's `canCall`: which are put to the policy, and how often.
import { failure } from '../../common/errors.js'
import type { Manner } from '../../wasm/generated/glue.js'
import { core } from '../../wasm/load.js'
import { UNKNOWN_CALLER } from '../../wire/envelope.js'
import { HOST } from '../driver/names.js'
import type { CallRecord } from '../records/call-record.js'
import { dispatch } from './dispatch.js'
import { askAboutEach, callHasFailed, withdrawWith } from './permission.js'
import type { PluginRecord } from './runtime.js'

/** Says how a call of `canCall` is to run. `isStock` is set if the policy is the default one, which asks nobody. */
export function screenQuestion(call: CallRecord, manager: PluginRecord, isStock: boolean): Manner {
  const { runtime } = manager
  const { manners } = runtime
  const asker = call.caller && !call.isTrusted ? runtime.recordWithId(call.caller.id) : undefined
  const answer = asker && answerInstead(call, asker)
  if (answer || isStock) {
    call.extras.body = answer
    return manners.Turnless
  }
  call.extras.body ??= () => putToPolicy(call, manager)
  return manners.Prompt
}

/** The kernel's ids for the caller, the plugin and the method that a question is about. */
function idsIn({ runtime }: PluginRecord, { args }: CallRecord): [from: number, to: number, method: number] {
  const idOf = (name: unknown) => (typeof name === 'string' ? runtime.names.id(name) : HOST)
  return [idOf(args[0]), idOf(args[1]), idOf(args[2])]
}

/** For a question that a plugin puts itself: what answers it, unless the policy is to as it stands. */
function answerInstead(call: CallRecord, asker: PluginRecord): (() => unknown) | undefined {
  const { Question } = core()
  const { runtime } = asker
  const [from, to, method, ...rest] = call.args
  const [fromId, toId, methodId] = idsIn(asker, call)
  const namedId = from === UNKNOWN_CALLER ? undefined : fromId
  const question = runtime.driver.kernel.sortQuestion(asker.id, namedId, toId, methodId, asker.knowsItsCaller)
  const deny = (why: string) => {
    asker.report('DENIED', `Plugin "${asker.name}" asked canCall about ${why}.`)
    return () => false
  }
  if (question === Question.AboutOthers) return deny('a call that it neither serves nor may make')
  if (question === Question.AboutNoCall)
    throw callHasFailed(asker, typeof method === 'string' ? method : 'that')
  const target = typeof to === 'string' ? runtime.find(to) : undefined
  const isListed = typeof method === 'string' && target?.methods.includes(method)
  if (asker.isRemote && !isListed) return deny('a method that does not exist')
  if (question === Question.AsAsked) return undefined

  const suspects = asker.callers.suspects()
  if (question === Question.AboutEachCaller)
    return () => askAboutEach(asker, suspects, [method as string, ...rest])
  const live = suspects.filter((served) => served.from === from && !served.isGivenUp)
  if (!live.length) throw callHasFailed(asker, method)
  withdrawWith(live, call)
  return undefined
}

async function putToPolicy(call: CallRecord, manager: PluginRecord): Promise<unknown> {
  const { driver } = manager.runtime
  const askerId = call.caller?.id ?? HOST
  if (!driver.kernel.mayPrompt(askerId, ...idsIn(manager, call), driver.clock.now())) {
    const [from, to, method] = call.args
    const message = `Whether "${from}" may call ${method} of "${to}" has been asked too often without a yes.`
    manager.runtime.diagnostics.mention({ code: 'LIMIT_EXCEEDED', plugin: `${from}`, message })
    throw failure('LIMIT_EXCEEDED', message)
  }
  const answer = await dispatch(call, manager, false)
  if (answer) driver.direct().allowed(askerId, ...idsIn(manager, call))
  return answer
}
